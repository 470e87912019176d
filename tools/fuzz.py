"""Coverage-guided fuzzing with atheris. Run it with scripts/fuzz."""

import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["led_sign", "mqtt_agent"]):
    from tests.support.targets import SEEDS, TARGETS


def fuzz_each(seconds):
    failed = []
    for name in TARGETS:
        folder = Path(tempfile.mkdtemp(prefix="led-sign-fuzz-"))
        for number, seed in enumerate(SEEDS):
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
    return (
        f"Add what it found to tests/core/protocols/test_fuzz_targets.py: {failed}" if failed else 0
    )


if __name__ == "__main__":
    if len(sys.argv) > 2:
        atheris.Setup(sys.argv[1:], TARGETS[sys.argv[1]])
        atheris.Fuzz()
    sys.exit(fuzz_each(int(sys.argv[1]) if sys.argv[1:] else 30))
