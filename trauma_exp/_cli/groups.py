"""The config groups that are made from code: plugins, file settings and studies."""

import uuid

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from trauma_exp._cli.settings import file_settings
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.bundled import bundled


def fill_config_store(registry: Registry) -> None:
    """Store the groups as plain dicts, since workers get the store but not the plugins' classes."""
    store = ConfigStore.instance()
    for role, name in registry.broken:  # so that choosing one leads to its error
        store.store(group=role, name=name, node={"name": name})
    for role, plugins in registry.plugins.items():
        for name, plugin in plugins.items():
            store.store(group=role, name=name, node={"name": name, **plugin.defaults})
    store.store(group="instance", name="file_settings", node=file_settings())
    for file in (bundled("experiments") / "studies").glob("*.yaml"):
        study = yaml.safe_load(file.read_text(encoding="utf-8"))
        store.store(group="study", name=file.stem, node=study, package="_global_")
    OmegaConf.register_new_resolver("unique", _unique, use_cache=True, replace=True)


def _unique() -> str:
    return uuid.uuid4().hex[:4]
