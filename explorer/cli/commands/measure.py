"""the speed, D_f or N_e of an experiment, from a table"""

from dataclasses import replace

from explorer.cli.command import Command, Input, Output, OutputFile
from explorer.measurements.request import MeasureRequest
from explorer.support.files import check_different, write_whole


class MeasureCommand(Command):
    request = MeasureRequest
    own = {
        "file": Input(".csv or .xlsx, or example:edges, which is simulated"),
        "out": OutputFile("save each population's speed and N_e as CSV"),
    }

    def run(self) -> Output:
        out = self.given.get("out")
        check_different(out, self.given["file"], "the input")
        found = self.call(self.given["file"])
        if not out:
            return Output.of(found)
        from explorer.tables.writing import as_csv

        content = as_csv(found._population_rows(), {"skip": found.skip, "version": found.version})
        return replace(Output.of(found), save=lambda: write_whole(out, content))
