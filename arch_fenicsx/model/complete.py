"""The check that a class says all that its abstract base asks for."""

import inspect


def refuse_incomplete(cls: type) -> None:
    """Refuse a class that leaves out an abstract member. Python itself would wait for the first instance."""
    missing = [
        name
        for name in dir(cls)
        if getattr(inspect.getattr_static(cls, name, None), "__isabstractmethod__", False)
    ]
    if missing:
        raise TypeError(f"{cls.__name__} must define: {', '.join(missing)}.")
