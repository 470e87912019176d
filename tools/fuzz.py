"""Coverage-guided fuzzing with atheris. Run it with scripts/fuzz."""

import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["led_sign", "mqtt_agent"]):
    from tests.support import mqtt_targets, targets

TARGETS = targets.TARGETS | mqtt_targets.TARGETS


def fuzz_each(seconds, prefix):
    failed = []
    for name in (name for name in TARGETS if name.startswith(prefix)):
        seeds = (targets if name in targets.TARGETS else mqtt_targets).SEEDS
        folder = Path(tempfile.mkdtemp(prefix="led-sign-fuzz-"))
        for number, seed in enumerate(seeds):
            (folder / str(number)).write_bytes(seed)
        flags = [
            f"-max_total_time={seconds}",
            "-timeout=5",
            "-seed=1",
            f"-artifact_prefix={folder}/",
        ]
        command = [sys.executable, "-m", __spec__.name, name, *flags, folder]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        lines = run.stderr.splitlines()
        print(
            f"{name}:",
            "\n".join([run.stdout, *lines[-12:]]) if run.returncode else lines[-1],
            flush=True,
        )
        failed += [name] * bool(run.returncode)
    return f"Add what it found to FOUND in a test_fuzz_targets.py: {failed}" if failed else 0


if __name__ == "__main__":
    if len(sys.argv) > 3:  # one of the children above
        atheris.Setup(sys.argv[1:], TARGETS[sys.argv[1]])
        atheris.Fuzz()
    sys.exit(fuzz_each(int(sys.argv[1]) if sys.argv[1:] else 30, "".join(sys.argv[2:])))
