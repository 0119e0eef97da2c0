# A job on one machine, against the broker of "deco broker":
#   deco run --config conf/local.yaml
# Every key is also a flag, and flags win. Paths are relative to where you run the command.
input: kafka://127.0.0.1:9092/samples
output: kafka://127.0.0.1:9092/predictions

learner: auto
agents: 20
dimension: 20 # Kafka input is not read in advance, so this or "features" is needed

# Running the same command again resumes from here.
state: state
