"""Which built-in plugins' runs of format 1 pool with today's."""

from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.results.stored import SAME_RULES

RELEASED_WITH_FORMAT_1 = {
    "estimator/reverse_counting": "c23da283e70881e2",
    "estimator/simulation": "50529c31867807bc",
    "initial_rho/random": "9f715ff002d4e9a8",
    "initial_rho/two_step": "1a390343ef0ab8a1",
    "initial_rho/uniform": "58f08ebf9bfece07",
    "initial_rho/zero": "1ad4ab0a66a06dc5",
    "solver/cmclp_mclp": "caa450f79d096153",
    "solver/cmclp_mexclp": "5d8b2a4f08572d33",
    "solver/iterative": "91cfd793965e115c",
    "solver/search": "7342e328a0084491",
    "update_rule/average": "c6f38a41625f205f",
    "update_rule/loss_queue": "c69b62db0534da20",
    "update_rule/no_exclusion": "15fb8b2c925e1ede",
    "update_rule/offered_load": "08cea1084997f607",
    "update_rule/paper": "b83c6f1da0f6ffcd",
}


def test_only_the_baselines_whose_rules_changed_stand_apart():
    """After an edit that keeps a built-in plugin's rules, put its new hash in `SAME_RULES`."""
    plugins = Registry().plugins
    now = {f"{role}/{name}": p.code_hash for role in plugins for name, p in plugins[role].items()}
    apart = [n for n, old in RELEASED_WITH_FORMAT_1.items() if SAME_RULES.get(old, old) != now[n]]
    assert apart == ["solver/cmclp_mclp", "solver/cmclp_mexclp"]
