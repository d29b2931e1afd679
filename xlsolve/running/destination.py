"""Where a run's output goes, and the guards that keep it from replacing the user's work."""

from dataclasses import dataclass
from pathlib import Path

from xlsolve.core.faults import Declined, SystemFault
from xlsolve.workbook.files import make_folder, refuse_unreadable
from xlsolve.workbook.reading.book import is_untouched_result, read_file
from xlsolve.workbook.reading.opening import NATIVE, READABLE


@dataclass(frozen=True)
class Destination:
    output: Path | None = None
    """A file, or an existing folder."""
    in_place: bool = False
    force: bool = False
    csv: Path | None = None
    archive: Path | None = None

    def path_for(self, path: Path) -> Path:
        converted = path.suffix.lower() in set(READABLE) - set(NATIVE)
        self._refuse_two_places()
        if self.in_place and converted:
            raise Declined(
                f"Results cannot be added to an {path.suffix} file. Leave out --in-place, or save {path.name} as .xlsx."
            )
        if self.in_place:
            return path
        suffix = ".xlsx" if converted else path.suffix
        beside = path.with_name(f"{path.stem}.solved{suffix}")
        if self.output is None:
            return beside
        if self.output.is_dir():
            return self.output / beside.name
        if self.output.suffix.lower() != suffix.lower():
            likeness = "" if converted else f" as {path.name} does"
            raise Declined(f"The output must end in {suffix}{likeness}, or be an existing folder.")
        if not self.output.parent.is_dir():
            raise Declined(f"There is no folder {self.output.parent} for the output. Create it, or choose another.")
        return self.output

    def _refuse_two_places(self) -> None:
        if self.in_place and self.output:
            raise Declined("--in-place and -o both say where to write. Give one of them.")

    def make_output_folder(self) -> None:
        """For several workbooks, `output` is a folder, which need not exist yet."""
        if self.output is None:
            return
        self._refuse_two_places()
        if self.output.suffix.lower().startswith(".xls") and not self.output.is_dir():
            raise Declined("With several workbooks, -o must name a folder.")
        make_folder(self.output)

    def overwrites(self, path: Path) -> bool:
        return (output := self.path_for(path)).exists() and output.samefile(path)

    def refuse_loss(self, path: Path) -> None:
        if self.overwrites(path) and not (self.in_place or self.force):
            raise Declined(f"The output {path} is the workbook itself. Use --in-place if you mean that.")
        self._refuse_another_file(self.path_for(path))

    def refuse_late_changes(self, path: Path, as_read: bytes) -> None:
        """The user may have saved either file while the model was being solved."""
        if not self.overwrites(path):
            self._refuse_another_file(self.path_for(path))
        elif read_file(path) != as_read:
            raise SystemFault(f"{path} was saved again while it was being solved, so it was left alone. Run again.")

    def _refuse_another_file(self, output: Path) -> None:
        if self.force or self.in_place or not output.exists():
            return
        refuse_unreadable(output)
        if not is_untouched_result(output):
            raise Declined(
                f"{output} exists and is not an untouched result of xlsolve's, so it may hold your work. "
                "Choose another name with -o, or replace it with --force."
            )
