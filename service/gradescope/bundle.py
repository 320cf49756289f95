"""The zip that an instructor uploads to Gradescope."""

import grader
from service.gradescope.wheel import installed_wheel, zipped

_SETUP = """\
#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the autograder's image.
set -euo pipefail
cd "${AUTOGRADER_ROOT:-/autograder}/source"

if ! python3 -c 'import ensurepip' 2>/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y python3-venv
fi

if python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    python3 -m venv venv
else
    # Ubuntu 22.04 comes with Python 3.10, so uv finds or fetches a newer one.
    python3 -m venv bootstrap
    bootstrap/bin/python -m pip install uv
    bootstrap/bin/uv venv --seed --python '>=3.11,<3.14' venv
fi

venv/bin/python -m pip install ./parsegrade-*.whl
"""

_RUN = """\
#!/usr/bin/env bash
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
# -I keeps the current folder off the import path, so no uploaded file is ever imported.
exec "$root/source/venv/bin/python" -I -m service.gradescope.run "$root"
"""


def autograder_zip(assignment: grader.Assignment) -> bytes:
    wheel_name, wheel = installed_wheel()
    return zipped(
        {
            "setup.sh": _SETUP.encode(),
            "run_autograder": _RUN.encode(),
            "assignment.json": assignment.model_dump_json(indent=2, exclude_unset=True).encode(),
            wheel_name: wheel,
        }
    )
