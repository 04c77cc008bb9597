import re
from pathlib import Path

import pytest

from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.spec.files import bundled_models, model_name
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.errors import UserError
from engine import made_up
from spec_text import load_spec

DOCS = Path(__file__).parents[2] / "docs/reference"


def write(folder, text, name="mine.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return str(folder / name)


@pytest.mark.parametrize("name", bundled_models())
def test_a_bundled_spec_survives_being_stored(name):
    spec = load_spec(name, "DEU")
    assert spec.description
    assert Spec.model_validate_json(spec.model_dump_json()) == spec


def test_the_example_in_the_manual_mixes_two_papers(tmp_path):
    example = re.search(r"```toml\n(.*?)```", (DOCS / "specs.md").read_text("utf-8"), re.S)[1]
    model = made_up.model(write(tmp_path, example))
    assert model.spec.migration == load_spec("vanella-deschermeier-2020").migration
    assert model.spec.fertility == load_spec("haerdle-2009").fertility
    assert model.mortality.factors.years[0] == made_up.JUMP_OFF - 30
    assert model.processes["mortality.k_male"].estimates()["drift"] == (-2.0, None)


def test_the_manual_names_every_key():
    manual = (DOCS / "specs.md").read_text("utf-8")
    sections = Spec.model_json_schema()["$defs"].values()
    keys = {*Spec.model_fields, *(key for section in sections for key in section["properties"])}
    assert {key for key in keys if not re.search(rf"[`\[.]{key}[`\].]", manual)} == set()


def test_settings_are_toml_or_text_and_can_drop_keys():
    settings = ["mortality.area=DEU-W", "fertility.ages=[16, 45]", "mortality.window=unset"]
    spec = load_spec("haerdle-2009", "DEU", settings)
    assert (spec.mortality.area, spec.mortality.window) == ("DEU-W", None)
    assert spec.fertility.ages == (16, 45)


def test_a_childs_key_beats_its_parents_table_for_the_area(tmp_path):
    path = write(tmp_path, 'extends = "muns-2015"\nmortality.pool = ["X", "Y"]')
    assert load_spec("muns-2015", "DEMO").mortality.pool[0] == "DEMO"
    assert load_spec(path, "DEMO").mortality.pool == ("X", "Y")


@pytest.mark.parametrize("name", ["de", "deu", "Germany"])
def test_keys_for_an_area_under_another_name_are_not_passed_over(tmp_path, name):
    path = write(tmp_path, f'extends = "textbook"\nfor_area.{name}.mortality.window = 30')
    assert load_spec(path, "NLD").mortality.window == 50
    with pytest.raises(UserError, match=r"write \[for_area.DEU\]"):
        load_spec(path, "DEU")


def test_an_area_can_drop_a_key_of_its_own_file(tmp_path):
    text = 'extends = "textbook"\nmortality.area = "X"\nfor_area.DEU.mortality.area = "unset"'
    path = write(tmp_path, text)
    assert [load_spec(path, geo).mortality.area for geo in ("DEU", "NLD")] == [None, "X"]


@pytest.mark.parametrize(
    "change",
    [
        "fertility.by_child_sex = true",
        "fertility.index.transform = 'identity'",
        "migration.per_head = false",
        "mortality.age_model = 'lee_carter'",
    ],
)
def test_priors_are_not_inherited_by_an_index_of_another_unit(tmp_path, change):
    with pytest.raises(UserError, match="inherited priors would mislead"):
        load_spec("default", "DEU", [change])
    with pytest.raises(UserError, match="inherited priors would mislead"):
        load_spec(write(tmp_path, f'extends = "default"\n{change}'))
    component = change.partition(".")[0]
    for remedy in ("structural.mean=1", "process=ar1"):
        assert load_spec("default", "DEU", [change, f"{component}.index.{remedy}"])


def test_priors_outlast_changes_that_keep_the_unit():
    settings = ["fertility.by_child_sex=false", "migration.per_head=true", "mortality.window=30"]
    assert load_spec("default", "DEU", settings).migration == load_spec("default").migration


def test_an_index_of_one_sex_inherits_from_that_of_both():
    settings = [
        "mortality.indices.k={window=20, pin={sigma=1}}",
        "mortality.indices.k_male.pin.drift=-2",
    ]
    male = made_up.model("textbook", *settings).processes["mortality.k_male"]
    assert (len(male.years), male.spec.pin) == (20, {"sigma": 1, "drift": -2})


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        (["migration.age_model=total", "migration.long_run_total=0"], "migration.long_run_total"),
        (["migration.young_emigrants=true"], "migration.young_emigrants"),
        (["sex_ratio.window=20"], "sex_ratio.window"),
        (
            ["mortality.index.pin.drift=-1", "mortality.indices.k.pin.drift=-2"],
            "mortality.index.pin",
        ),
    ],
)
def test_a_key_that_the_others_undo_is_reported(settings, key):
    fit_model(load_spec("textbook", "DEMO", settings), past := made_up.past())
    assert [note.text.split()[0] for note in past.notes if "no effect" in note.text] == [key]


def test_the_remedy_for_a_missing_index_keeps_the_others():
    with pytest.raises(UserError, match=r"--set mortality\.indices\.gap=unset\.$"):
        made_up.model("default", "mortality.unisex=true")


def test_a_file_never_passes_for_the_bundled_model_of_its_name():
    assert model_name("specs/default.toml") == "default.toml"
    assert model_name("specs/mine.toml") == "mine"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("mortality.windw=3", "unknown key mortality.windw. Did you mean 'window'"),
        ("mortalty.window=3", "Did you mean 'mortality'"),
        ("mortality.indices.k_male.proces=ar1", "Did you mean 'process'"),
        ("economy.wages.pin.sigm=1", "Did you mean 'sigma'"),
        ("mortality.window=soon", "mortality.window = 'soon'"),
        ("mortality.index=3", "mortality.index = 3"),
        ("mortality.index.pin.drift=nan", "finite"),
        ("mortality.age_model=li_lee", "pool"),
        ("fertility.link=log", "needs the link identity"),
        ("window", "KEY=VALUE"),
        ("mortality.windw=unset", "windw cannot be unset, as it is not set. These are: window"),
        ("fertility.indices.total.window=unset", "Unset it where the spec sets it"),
        ("migration.extends=default", "migration.extends works only in a spec file"),
        ("mortality.indices.pin.mean=1", "unknown key mortality.indices.pin.mean"),
        ("fertility.index.bounds=[0]", "fertility.index.bounds = [0] has too few values"),
        ("mortality.index.pin.drif=1", "no parameter 'drif' to pin. Did you mean 'drift'"),
        ("mortality.indices.k_mael.drift=false", "Did you mean 'k_male'"),
        ("fertility.index.driver=migration.pc2", "cannot be driven by 'migration.pc2'"),
        ("fertility.index.bounds=[0, 1]", "upper bound 1"),
        ("migration.index.pin.ar1=1.2", "explodes"),
        ("mortality.window=3", "too short: 3 year"),
        ("migration.index.window=4", "too short: it has 4 usable year"),
        ("mortality.first_year=2030", "has no death rates"),
        ("shocks.pin.x.y=0.5", "names 'x', which this model lacks"),
        ("areas=['DEU']", "pins parameters of DEU"),
    ],
)
def test_a_wrong_spec_is_explained(setting, message):
    with pytest.raises(UserError, match=re.escape(message)):
        made_up.model("haerdle-2009", setting)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "mine.toml"', "extends itself"),
        ('extends = "haerdle2009"', "Did you mean 'haerdle-2009'"),
        ("a = 1\n[mortality\n", "line 2"),
        ("description = 'x'", "mortality is missing"),
    ],
)
def test_a_wrong_file_is_explained(tmp_path, text, message):
    with pytest.raises(UserError, match=message):
        load_spec(write(tmp_path, text))


def test_changes_written_for_the_first_default_still_work():
    shocks = "mortality.index.structural.shock_years"
    assert load_spec("default", "DEU", ["fertility.shape_years=unset"]) == load_spec("default")
    for value, years in (("unset", ()), ("[2020]", (2020,))):
        assert load_spec("default", "DEU", [f"{shocks}={value}"]).mortality.crises.years == years
