<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>deco</groupId>
    <artifactId>deco-parent</artifactId>
    <version>1.0.0</version>
  </parent>
  <artifactId>deco-benchmarks</artifactId>
  <description>Microbenchmarks and comparisons with other learners</description>

  <dependencies>
    <dependency>
      <groupId>deco</groupId>
      <artifactId>deco-cli</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
