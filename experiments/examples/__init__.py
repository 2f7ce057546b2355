"""The bundled examples. Files named ``NAME.*`` go with ``NAME.toml``."""

from collections.abc import Callable
from pathlib import Path

from experiments.reading.extending import chain
from operators.core.errors import InputError, unknown_name

FOLDER = Path(__file__).parent


def catalogue() -> dict[str, str]:
    """Each example's name, with the first sentence of its opening comment."""
    found = {}
    for path in sorted(FOLDER.glob("*.toml"), key=lambda path: path.stem):
        comment = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        found[path.stem] = comment.split(". ")[0].rstrip(".")
    return found


def locate(file: str | Path) -> Path:
    """The path itself if it exists, or else the example of that name."""
    path, names = Path(file), catalogue()
    name = str(file).removesuffix(".toml")
    if name in names and not path.is_file():
        return FOLDER / f"{name}.toml"
    if str(file) == path.stem and len(name) < 200 and not path.exists():
        raise InputError(f"no such file, and {unknown_name('example', name, names)}").inside(file)
    return path


def copy_example(
    name: str, folder: Path, workbook: Callable[[Path], bytes] | None = None
) -> list[Path]:
    """Copy an example's files into a folder, unless one of them is there already.

    `workbook` makes the one file that then takes the place of those in TOML.
    """
    name = name.removesuffix(".toml")
    if name not in catalogue():
        raise InputError(unknown_name("example", name, catalogue()))
    stems = [path.stem for path, _ in chain(FOLDER / f"{name}.toml", [])]
    sources = [source for stem in stems for source in sorted(FOLDER.glob(f"{stem}.*"))]
    copies = {source: folder / source.name for source in sources}
    own = FOLDER / f"{name}.toml"
    if workbook:
        others = {source: copy for source, copy in copies.items() if source.suffix != ".toml"}
        copies = {own: folder / f"{name}.xlsx"} | others
    for source, copy in list(copies.items()):
        if (
            source != own
            and copy.is_file()
            and workbook
            and copy.read_bytes() == source.read_bytes()
        ):
            del copies[source]
            continue
        if copy.exists() and not source.name.startswith(f"{name}."):
            del copies[source]  # The user's own copy of a base stays, and is what gets extended.
        elif copy.exists():
            raise InputError("already exists; choose another folder with --out").inside(copy)
    folder.mkdir(parents=True, exist_ok=True)
    for source, copy in copies.items():
        copy.write_bytes(workbook(own) if workbook and source == own else source.read_bytes())
    return list(copies.values())
