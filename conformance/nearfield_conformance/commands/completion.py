"""Print a shell completion script.

examples:
  eval "$(nearfield completion bash)"
  nearfield completion zsh > ~/.zfunc/_nearfield
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"))


def run(arguments: argparse.Namespace) -> int:
    import shtab

    from . import build_parser

    print(shtab.complete(build_parser(), arguments.shell))
    return 0
