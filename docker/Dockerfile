# Flink with deco's job jar, and the deco command beside it. Build from the project's root:
#   docker build -f docker/Dockerfile -t deco .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -Dquick -Dmaven.test.skip -pl cli -am package

FROM flink:2.2.1-java17
COPY --from=build /src/jobs/target/deco-job.jar /opt/deco/deco-job.jar
COPY --from=build /src/cli/target/lib /opt/deco/lib
COPY --from=build /src/cli/src/main/bin/deco /opt/deco/bin/deco
COPY docker/job.yaml /opt/deco/job.yaml
ENV PATH=/opt/deco/bin:$PATH

# A new volume takes its owner from the directory that it is mounted on.
USER root
RUN install -d -o flink -g flink /state
USER flink
