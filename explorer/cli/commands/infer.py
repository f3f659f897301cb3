"""the laws, the regime and N_e of an experiment, from its counts"""

from explorer.cli.command import Command, Input, Output
from explorer.inference.request import InferRequest


class InferCommand(Command):
    request = InferRequest
    own = {"file": Input(".csv or .xlsx, or example:counts, which is simulated")}

    def run(self) -> Output:
        return Output.of(self.call(self.given["file"], progress=True))
