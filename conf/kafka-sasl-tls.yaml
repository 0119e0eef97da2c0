# Kafka with SASL over TLS. Keep the password in a file like this one, and make it readable only by
# you: a flag would show in the list of processes.
input: kafka://kafka.example.com:9093/samples
output: kafka://kafka.example.com:9093/predictions
learner: auto
dimension: 20
state: state

# These go to every Kafka client of the job.
kafka:
  security.protocol: SASL_SSL
  sasl.mechanism: SCRAM-SHA-512
  sasl.jaas.config: >-
    org.apache.kafka.common.security.scram.ScramLoginModule required
    username="deco" password="change-me";
  ssl.truststore.type: PEM
  ssl.truststore.location: /etc/deco/ca.pem

  # Names for access rules to cover. By default both are "deco-" and a hash of the job's addresses.
  group.id: deco-samples
  transactional.id: deco-predictions # a prefix, which no other job may share
