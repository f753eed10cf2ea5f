"""Import a package's names on first use: the command's --help should not wait for SciPy."""

import sys
from collections.abc import Collection, Mapping
from importlib import import_module
from types import ModuleType


def on_first_use(package: str, homes: Mapping[str, str], parts: Collection[str] = ()) -> None:
    """Make a package import each of its names when that is first used.

    `homes` gives the module that defines each name; `parts` are modules that are names themselves.
    """

    class Package(ModuleType):
        def __getattr__(self, name: str) -> object:
            if name in homes:
                setattr(self, name, getattr(import_module(f".{homes[name]}", package), name))
            elif name in parts:
                setattr(self, name, import_module(f".{name}", package))
                for home in homes.values():  # so that a path such as ll.gof.power needs no import either
                    if home.startswith(f"{name}."):
                        import_module(f".{home}", package)
            else:
                raise AttributeError(f"module {package!r} has no attribute {name!r}")
            return vars(self)[name]

        def __setattr__(self, name: str, value: object) -> None:
            """Set an attribute, unless a module would replace the function of its name, such as `report`."""
            if not (name in homes and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

        def __reduce__(self) -> tuple[object, ...]:
            """Pickle the package by name, for workers: cloudpickle knows plain modules only."""
            return import_module, (package,)

        def __dir__(self) -> list[str]:
            return sorted({*vars(self), *homes, *parts})

    sys.modules[package].__class__ = Package
