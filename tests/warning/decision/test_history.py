"""The shipped rules on the real earthquakes of 1958-2016."""

import os
import subprocess
import sys
from pathlib import Path


def test_catches_false_alarms_and_calibration_hold(corpus):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [sys.executable, corpus.parent / "tools/score_decisions.py"]
    scored = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, text=True, check=False)
    assert scored.returncode == 0, scored.stdout + scored.stderr
