import pytest

from floodbook.errors import InputError
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.estimation.fitting import REFUSALS
from floodbook.wording.templates import Templates


def overridden(folder, name, text):
    (folder / "templates").mkdir()
    (folder / "templates" / name).write_text(text, encoding="utf-8")
    return Templates.load(folder)


def test_a_projects_template_overrides_the_packaged_one_and_escapes_values(tmp_path):
    templates = overridden(tmp_path, "gap.md.jinja", "**{{ name }}** {{ 1234.5|estimate }}")
    assert templates.render("gap.md.jinja", name="<b>|*") == "**&#60;b&#62;&#124;&#42;** 1,230"
    assert templates.digest != Templates.load().digest


@pytest.mark.parametrize("broken", ["{{ nonesuch.name }}", "{% if %}", "{{ 1 / 0 }}", '{% include "lost" %}'])
def test_a_broken_template_names_its_file_and_line(tmp_path, broken):
    with pytest.raises(InputError, match=r"templates/gap.md.jinja line 2: .*Correct the template"):
        overridden(tmp_path, "gap.md.jinja", "fine\n" + broken).render("gap.md.jinja")


def test_a_project_may_rename_a_few_things_only(tmp_path):
    names = overridden(tmp_path, "names.toml", '[verdicts]\nmeets = "Adequate"').names
    assert (names["verdicts"]["meets"], names["verdicts"]["falls_short"]) == ("Adequate", "Falls short")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("verdicts = 3", "must be a table"), ("[verdict]", '"verdicts"'), ('[verdicts]\nmeet = "A"', '"meets"')],
)
def test_a_mistake_among_the_names_is_laid_at_their_door(tmp_path, text, remedy):
    with pytest.raises(InputError, match=f"templates/names.toml: .*{remedy}"):
        overridden(tmp_path, "names.toml", text).render("glossary.md.jinja")


def test_every_distribution_and_refusal_has_a_name():
    names = Templates.load().names
    assert names["distributions"].keys() == names["short_distributions"].keys()
    assert names["distributions"].keys() <= {*DISTRIBUTIONS, "exponential"}  # Fitted only over a threshold.
    assert set(REFUSALS) <= names["reasons"].keys()
