import pytest

import mincc

MODEL = "set W = {front, rear} choice size(W) in {s, m} var lamp(W), title, unit, label\n"


def display_of(text):
    return mincc.read_lgc_text(MODEL + text).vocabulary.display


def test_captions_are_stored_with_the_program(tmp_path):
    (tmp_path / "words.csv").write_text("name,text\nrear,Back\nlamp(front),Headlamp\nm,\n")
    (tmp_path / "m.lgc").write_text(
        f'{MODEL}title "First" title "Bikes" unit "€" label csv "words.csv" (name, text)\n'
        'label {size: "Wheels", size(rear) == s: "Tiny", rear: "Hind"} rule: title or unit or label'
    )
    mincc.compile(tmp_path / "m.lgc").save(tmp_path / "m.mcc")
    title, unit, labels, _ = mincc.load(tmp_path / "m.mcc").vocabulary.display
    assert (title, unit) == ("Bikes", "€")
    assert labels == {
        "rear": "Hind",
        "lamp(front)": "Headlamp",
        "size": "Wheels",
        "size(rear)=s": "Tiny",
    }


def test_a_long_list_of_labels():
    labels = {f"v{number}": f"Part {number}" for number in range(3000)}
    listed = ", ".join(f'{name}: "{text}"' for name, text in labels.items())
    assert display_of(f"var {', '.join(labels)} label {{{listed}}}").labels == labels


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('label {lump: "x"}', "2:8: there is nothing named 'lump' to label; did you mean 'lamp'"),
        ("label {lamp: 1 + 2}", "expected text"),
        ('label "x"', "expected labels"),
        ("title {s}", "expected text"),
    ],
)
def test_mistakes(text, words):
    with pytest.raises(mincc.ModelError, match=words):
        display_of(text)


def test_a_model_in_python_says_the_same():
    model = mincc.Model(title="Bikes", unit="kg")
    lamp = model.var("lamp", ["front", "rear"])
    model.label({lamp["front"]: "Headlamp", "rear": "Back"})
    text = 'title "Bikes" unit kg label {lamp(front): "Headlamp", rear: "Back"}'
    assert model.formula().vocabulary.display == display_of(text)
    model.label({"lump": "x"})
    with pytest.raises(mincc.ModelError, match="nothing named 'lump'"):
        model.formula()
