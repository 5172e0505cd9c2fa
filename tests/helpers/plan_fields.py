"""A plan's fields in the workbench, read and typed in as its pages do."""

from decide.workbench import _plans


def fields(folder, plan):
    return _plans.all_fields(folder.load(plan))


def change(folder, plan, texts):
    """Type these texts into the fields of a page that is up to date."""
    shown = fields(folder, plan)
    edits = {name: _plans.Edit(was=shown.get(name, ""), now=text) for name, text in texts.items()}
    return _plans.change(folder, plan, edits)
