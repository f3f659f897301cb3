"""write the classroom's views and lessons as one HTML file that needs no server"""

from dataclasses import MISSING

from explorer.cli.command import Command, Output, OutputFile
from explorer.cli.commands.serve import LESSONS, lesson_folders
from explorer.support.files import write_whole
from explorer.support.inputs import InputError


class HandoutCommand(Command):
    own = {"out": OutputFile("the HTML file to write", default=MISSING), **LESSONS}

    def run(self) -> Output:
        out = self.given["out"]
        if out.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"--out {out} must end in .html, or no browser will open it.")
        folders = lesson_folders(self.given)
        from explorer.dashboard.handout.writing import handout_of  # Panel takes seconds to import.

        made = handout_of(folders)
        write_whole(out, made.content)
        size, lessons = len(made.content), ", ".join(made.lessons) or "none"
        text = f"Wrote {out} ({size / 1e6:.1f} MB). Its lessons: {lessons}."
        if made.left_out:
            text += f"\nThese need the full program: {', '.join(made.left_out)}."
        if made.partial:
            text += f"\nThese lack a scene, and say so in its place: {', '.join(made.partial)}."
        report = {
            "out": str(out),
            "bytes": size,
            "lessons": made.lessons,
            "left_out": made.left_out,
            "partial": made.partial,
        }
        return Output(report, text, made)
