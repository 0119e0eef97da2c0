# Kafka, a Flink cluster with two TaskManagers, the job, and a stream of synthetic samples:
#   docker compose -f docker/compose.yaml up --build
# Flink's web UI is then at http://127.0.0.1:8081, and Kafka at 127.0.0.1:29092.
x-deco: &deco
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      rest.address: jobmanager
      taskmanager.numberOfTaskSlots: 1
  volumes:
    - state:/state

services:
  kafka:
    image: apache/kafka:4.2.0
    ports:
      - 127.0.0.1:29092:29092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:9092,OUTSIDE://:29092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,OUTSIDE://127.0.0.1:29092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - topics:/var/lib/kafka/data
    # Healthy once the input topic exists, since the job refuses to start without it.
    healthcheck:
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 --create --if-not-exists --topic samples --partitions 4
      interval: 15s
      timeout: 20s
      retries: 10

  jobmanager:
    <<: *deco
    command: jobmanager
    ports:
      - 127.0.0.1:8081:8081
    healthcheck:
      test: [CMD, bash, -c, "echo > /dev/tcp/jobmanager/8081"]
      interval: 5s
      retries: 20

  taskmanager:
    <<: *deco
    command: taskmanager
    deploy:
      replicas: 2
    depends_on:
      - jobmanager

  # Stays attached, so that a second "up" does not submit the job again.
  job:
    <<: *deco
    command: flink run /opt/deco/deco-job.jar --config /opt/deco/job.yaml
    depends_on:
      kafka:
        condition: service_healthy
      jobmanager:
        condition: service_healthy

  generator:
    <<: *deco
    command: deco generate --output kafka://kafka:9092/samples --rate 2000 --samples 100000000
    depends_on:
      kafka:
        condition: service_healthy

volumes:
  state:
  topics:
