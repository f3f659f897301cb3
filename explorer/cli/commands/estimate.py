"""measure N_e, the speed and D_f"""

from explorer.cli.command import ModelCommand
from explorer.sim.request import EstimateRequest


class EstimateCommand(ModelCommand):
    request = EstimateRequest
