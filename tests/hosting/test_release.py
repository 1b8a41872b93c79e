"""What a user installs, in fresh environments outside the checkout."""

import re
import shutil
import sys
import sysconfig
import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.hosting import user_project
from tests.hosting.user_project import run
from tests.services import ROOT, SCRIPTS, bethedge, fetch


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    return [*folder.glob("*.whl"), "--constraint", ROOT / "requirements.txt"]


def git_url(folder):
    """Of a repository that holds the working tree as it is now."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for words in ["init"], ["add", "."], ["commit", "-m", "Copy"]:
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *words, cwd=folder)
    return [f"git+{folder.as_uri()}"]


def install(source, folder):
    """Returns the new environment's folder of commands."""
    python = folder / "env" / SCRIPTS.name / "python"
    run(sys.executable, "-m", "venv", "--without-pip", folder / "env")
    [packages] = (folder / "env").rglob("site-packages")
    if source is git_url:
        # The wheel shows that the declared dependencies are enough, so this one borrows ours.
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-compile", *source(folder / "built"))
    # An old backport, which some other package brought, must not come before the standard library.
    (packages / "dataclasses.py").write_text("raise SystemExit('the backport')")
    return python.parent


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_works_beside_a_users_own_files(source, tmp_path):
    scripts, project = install(source, tmp_path), user_project.make(tmp_path / "project")
    user_project.check_imports(project, scripts / "python")
    assert "BETHEDGE_REDIS_URL" in run(scripts / "bethedge-worker", "--help", cwd=project)
    assert run(scripts / "python", "-m", "bethedge", "--version", cwd=project).startswith(
        "bethedge"
    )
    if source is wheel:
        (project / "typed.py").write_text("import bethedge\nreveal_type(bethedge.expansion_rate)")
        mypy = [SCRIPTS / "mypy", "--python-executable", scripts / "python"]
        assert "Metapopulation" in run(*mypy, "typed.py", cwd=project)
    with bethedge(scripts / "bethedge", project, CACHE_DIR=tmp_path / "cache") as server:
        reply = server.finished("lesson=grow-or-survive&step=3&mu=0.001")
        assert reply["plots"]["curve"]["figure"]["data"][0]["y"][50] == pytest.approx(
            0.04668743, rel=1e-5
        )
        assert b"assets/main.mjs" in fetch(server.url)[2]
        for asset in (path for path in (ROOT / "assets").rglob("*") if path.is_file()):
            assert fetch(server.url + asset.relative_to(ROOT).as_posix())[2] == asset.read_bytes()


def test_requirements_txt_pins_all_that_pyproject_needs_and_no_more():
    lines = re.findall(r"^\w.*", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    pins = {canonicalize_name(pin.name): pin for pin in map(Requirement, lines)}
    pins = {name: pin for name, pin in pins.items() if not pin.marker or pin.marker.evaluate()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needs, reached = [(line, {""}) for line in project["dependencies"]], set()
    while needs:
        line, extras = needs.pop()
        need = Requirement(line)
        if need.marker and not any(need.marker.evaluate({"extra": extra}) for extra in extras):
            continue
        [pinned] = pins[canonicalize_name(need.name)].specifier
        assert pinned.operator == "=="
        assert pinned.version in need.specifier, need
        reached.add(canonicalize_name(need.name))
        needs += [(further, {"", *need.extras}) for further in requires(need.name) or []]
    assert reached == pins.keys()
