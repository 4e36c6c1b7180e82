<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.flexcache</groupId>
    <artifactId>flexcache</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>flexcache-crds</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.fabric8</groupId>
      <artifactId>kubernetes-client-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.fabric8</groupId>
      <artifactId>generator-annotations</artifactId>
    </dependency>
    <dependency>
      <groupId>io.fabric8</groupId>
      <artifactId>crd-generator-api-v2</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
