"""The check that a class says all that its abstract base asks for."""

import inspect


def refuse_incomplete(cls: type) -> None:
    """Refuse a class that leaves out an abstract member, or that has a method where a property is asked for.

    Python itself would wait for the first instance, and would take such a method for a true value.
    """
    missing = [name for name in dir(cls) if _is_abstract(inspect.getattr_static(cls, name, None))]
    if missing:
        raise TypeError(f"{cls.__name__} must define: {', '.join(missing)}.")
    for base in cls.__mro__[1:]:
        for name, member in vars(base).items():
            if isinstance(member, property) and inspect.isfunction(vars(cls).get(name)):
                raise TypeError(f"{cls.__name__}.{name} must be a property.")


def _is_abstract(member: object) -> bool:
    return getattr(member, "__isabstractmethod__", False)
