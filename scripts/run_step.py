# Every rule runs this, as: run_step.py MODULE:FUNCTION LOG ARGUMENTS...
import os
import sys

sys.path.append(os.environ["SPANLIFE_SOURCE"])  # a conda environment holds only the libraries

from spanlife.runner._workers import FAILED, call

function, log, *arguments = sys.argv[1:]
try:
    fault = call(os.environ["SPANLIFE_WORKERS"], function, log, *arguments)
except ChildProcessError as error:
    fault = f"{log}: {error}"
    with open(log, "a", encoding="utf-8") as file:
        print(FAILED + fault, file=file)
except KeyboardInterrupt:
    sys.exit(130)
sys.exit(fault)
