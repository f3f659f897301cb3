"""the regime of a real expansion"""

from explorer.cli.command import Command
from explorer.theory.request import ClassifyRequest


class ClassifyCommand(Command):
    request = ClassifyRequest
