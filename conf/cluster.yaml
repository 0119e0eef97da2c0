# A long-running job on a Flink cluster:
#   flink run -d -p 2 deco-job.jar --config cluster.yaml
input: kafka://kafka-1.example.com:9092,kafka-2.example.com:9092/readings
output: kafka://kafka-1.example.com:9092,kafka-2.example.com:9092/forecasts

# Records name their agent and their features.
agents: [north, east, south, west]
features: [load, temperature, "day=weekday", "day=weekend"]
learner: auto

# Sites differ in rate and may go silent, so a round takes whatever each had in a minute of event
# time. That is the records' field "time", or else their Kafka timestamp.
rounds: time:1min
lateness: 10s

checkpoint-interval: 5s

# The client and every JobManager and TaskManager must reach this directory. Give each job its own.
state: /mnt/shared/deco/forecasts

flink:
  restart-strategy.type: exponential-delay
