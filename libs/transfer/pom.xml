<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.flexcache</groupId>
    <artifactId>flexcache</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>flexcache-transfer</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-admin</artifactId>
    </dependency>
  </dependencies>
</project>
