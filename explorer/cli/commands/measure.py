"""the speed, D_f or N_e of an experiment, from a table"""

from explorer.cli.command import Command, Input, Output
from explorer.measurements.request import MeasureRequest


class MeasureCommand(Command):
    request = MeasureRequest
    own = {"file": Input(".csv or .xlsx, or example:edges, which is simulated")}

    def run(self) -> Output:
        return Output.of(self.call(self.given["file"]))
