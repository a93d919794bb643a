import os
import signal

# For the tests that read runs back with MLflow's own client.
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"

# A shell starts background jobs with Ctrl-C ignored, and the commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
