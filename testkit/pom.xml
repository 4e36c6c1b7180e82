<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.flexcache</groupId>
    <artifactId>flexcache</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>flexcache-testkit</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-store</artifactId>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <scope>compile</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>compile</scope>
    </dependency>
  </dependencies>
</project>
