<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.flexcache</groupId>
    <artifactId>flexcache</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>flexcache-origin-node</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-node</artifactId>
    </dependency>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-bucket</artifactId>
    </dependency>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-transfer</artifactId>
    </dependency>
    <dependency>
      <groupId>io.flexcache</groupId>
      <artifactId>flexcache-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.quarkus</groupId>
        <artifactId>quarkus-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
