"""Hydra's flags. Its own parser reads only `sys.argv`, and Python 3.14's argparse refuses it."""

from argparse import ArgumentParser

from trauma_exp._cli import PROGRAM

_TOPICS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


def flag_parser() -> ArgumentParser:
    parser = ArgumentParser(PROGRAM, add_help=False, usage="%(prog)s [-m] [KEY=VALUE ...]")
    add = parser.add_argument
    add("overrides", nargs="*", help="settings, as KEY=VALUE; see --help")
    add("--hydra-help", action="store_true", help="this text")
    add("--run", "-r", action="store_true", help="one run, which is the default")
    add("--multirun", "-m", action="store_true", help="a sweep")
    add("--cfg", "-c", choices=["job", "hydra", "all"], help="print the settings, and run nothing")
    add("--resolve", action="store_true", help="with --cfg: fill in ${...}")
    add("--package", "-p", help="with --cfg: only this section")
    add("--info", "-i", nargs="?", const="all", choices=_TOPICS, help="what Hydra sees")
    add("--config-dir", "-cd", help="a folder of your own configs, searched after the built-in")
    add("--config-path", "-cp", help="a folder that replaces the built-in configs")
    add("--config-name", "-cn", default="config", help="the file that replaces config.yaml")
    add("--shell-completion", "-sc", action="store_true", help="with install=bash, zsh or fish")
    add("--experimental-rerun", help="run the config.pickle of Hydra's PickleJobInfoCallback")
    return parser
