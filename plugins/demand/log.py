"""Plan for the calls as they were logged."""

from trauma_exp import Instance, hookimpl


@hookimpl
def demand(instance: Instance) -> Instance:
    return instance
