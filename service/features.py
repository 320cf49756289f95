"""Finds the parts of the features. A feature is a folder of `service`, and may have:

- `tables.py`, its database tables;
- `routes.py` and `pages.py`, each with a `router`;
- `background.py`, with a context manager `running(services)` that lasts as long as the server.
"""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import service


def parts(name: str) -> list[ModuleType]:
    """Import the module called `name` of each feature that has one."""
    features = [found.name for found in pkgutil.iter_modules(service.__path__) if found.ispkg]
    names = [f"service.{feature}.{name}" for feature in features if feature != "cli"]
    return [import_module(each) for each in names if find_spec(each)]
