"""measure the chance that an allele with an advantage takes over"""

from explorer.cli.command import ModelCommand
from explorer.sim.fixation.request import FixationRequest


class FixationCommand(ModelCommand):
    request = FixationRequest
