from engine.sheets.draft import Draft
from engine.sheets.references import carry_renames, dependents
from tests.gui.planner import plant


def renamed(case, sheet, row, column, *names):
    draft = Draft(case)
    for at, name in enumerate(names, row):
        draft.set(sheet, at, column, name)
    carry_renames(draft, sheet)
    return draft


def test_a_mode_is_renamed_for_its_own_reactor_alone():
    modes = [
        {"reactor": "R1", "mode": "A"},
        {"reactor": "R2", "mode": "A"},
        {"reactor": "R1", "mode": "a", "period": "W2"},
    ]
    changes = [{"reactor": name, "from": "A", "to": "B"} for name in ("R1", "R2")]
    draft = renamed(plant(Modes=modes, Changeovers=changes), "Modes", 0, "mode", "Light")
    assert draft["Modes"].column("mode")[1:] == ["A", "Light"]
    assert draft["Changeovers"].column("from") == ["Light", "A"]
    assert draft["Reactors"].column("initial mode") == ["Light"]


def test_a_port_is_renamed_inside_routes():
    case = plant(Routes=[{"route": "R", "load at": "Plant > Plant 2", "discharge at": "Hull"}])
    assert renamed(case, "Locations", 0, "location", "Mill")["Routes"].column("load at") == ["Mill > Plant 2"]


def test_a_period_is_renamed_in_settings_and_the_plan():
    case = plant(Settings=[{"setting": "pinned until", "value": "W1"}], Plan_deliveries=[{"due": "W1", "period": "W2"}])
    draft = renamed(case, "Periods", 0, "period", "First")
    assert (draft["Settings"].get(0, "value"), draft["Plan deliveries"].get(0, "due")) == ("First", "First")


def test_a_rename_never_merges_two_things():
    assert renamed(plant(), "Products", 0, "product", "glue").finish().keys() == {"Products"}
    assert renamed(plant(), "Products", 0, "product", "Wax", "Wax").finish().keys() == {"Products"}


def test_pasted_names_are_carried_through_together():
    ports = [{"location": "Plant"}, {"location": "Hull"}]
    case = plant(Locations=ports, Routes=[{"route": "R", "load at": "Plant > Hull"}])
    draft = renamed(case, "Locations", 0, "location", "Mill", "Goole")
    assert (draft["Routes"].get(0, "load at"), draft["Reactors"].get(0, "location")) == ("Mill > Goole", "Mill")


def test_a_list_pasted_in_another_order_renames_nothing():
    for names in (("Glue", "Resin"), ("Glue", "Wax")):
        assert renamed(plant(), "Products", 0, "product", *names).finish().keys() == {"Products"}


def test_a_recipe_is_renamed_once_none_of_its_rows_has_the_old_name():
    recipe = {"reactor": "R1", "mode": "A", "recipe": "Hot"}
    case = plant(
        Recipes=[recipe | {"product": "Resin"}, recipe | {"product": "Glue"}],
        Plan_runs=[recipe, recipe | {"mode": "B"}],
    )
    half = renamed(case, "Recipes", 0, "recipe", "Fast").finish()
    assert half.keys() == {"Recipes"}
    case.tables |= half
    assert renamed(case, "Recipes", 1, "recipe", "Fast")["Plan runs"].column("recipe") == ["Fast", "Hot"]


def test_a_category_is_renamed_in_scenarios_and_the_plan():
    order = {"location": "Plant", "product": "Resin", "category": "Spot"}
    case = plant(
        Demand=[order | {"period": "W1"}, order | {"period": "W1", "scenario": "Boom"}], Plan_deliveries=[order]
    )
    draft = renamed(case, "Demand", 0, "category", "Export")
    assert draft["Demand"].column("category") + draft["Plan deliveries"].column("category") == ["Export"] * 3


def test_dependents_are_followed_through_other_rows():
    found = dependents(plant(), "Locations", [0])
    assert {sheet: len(rows) for sheet, rows in found.rows.items()} == {
        "Tanks": 2,
        "Reactors": 1,
        "Demand": 2,
        "Modes": 2,
        "Recipes": 2,
    }


def test_a_row_that_only_mentions_what_is_deleted_loses_the_cell_and_stays():
    found = dependents(plant(), "Modes", [0])
    assert (found.rows, found.cells) == ({"Recipes": {0}}, {("Reactors", "initial mode"): {0: None}})


def test_nothing_depends_on_one_of_two_rows_with_the_same_name():
    assert dependents(plant(Products=[{"product": "Resin"}, {"product": "resin"}]), "Products", [1]).rows == {}


def blending_plant():
    return plant(
        Products=[{"product": name} for name in ("Resin", "Glue", "Wax")],
        Tank_farm=[{"tank": "T1", "location": "Plant", "product": "Wax", "swings to": "Resin; Glue", "capacity": 9}],
        Outages=[{"tank": "T1", "period": "W1"}],
        Modes=[{"reactor": "R1", "mode": "Mix", "blends": "Wax", "rate": 5}],
        Blends=[{"reactor": "R1", "mode": "Mix", "component": "Resin"}],
        Qualities=[{"quality": "S"}],
        Product_qualities=[{"product": "Resin", "quality": "S", "value": 1}],
        Purchases=[{"supplier": "Acme", "location": "Plant", "product": name} for name in ("Resin", "Glue")],
        Budgets=[{"budget": "CO2", "period": name} for name in ("W1", "W2")],
        Budget_use=[{"budget": "CO2", "counts": "bought", "supplier": "Acme"}, {"budget": "CO2", "product": "Resin"}],
        Plan_runs=[{"reactor": "R1", "mode": mode, "recipe": "Resin"} for mode in ("Mix", "A")],
    )


def test_a_product_is_renamed_in_lists_blends_budgets_and_the_runs_of_its_blend():
    draft = renamed(blending_plant(), "Products", 0, "product", "Tar")
    assert draft["Tank farm"].column("swings to") == ["Tar; Glue"]
    assert (draft["Blends"].get(0, "component"), draft["Budget use"].get(1, "product")) == ("Tar", "Tar")
    assert draft["Plan runs"].column("recipe") == ["Tar", "Resin"]


def test_tanks_qualities_and_budgets_are_renamed_where_they_are_used():
    case = blending_plant()
    assert renamed(case, "Tank farm", 0, "tank", "T9")["Outages"].column("tank") == ["T9"]
    assert renamed(case, "Qualities", 0, "quality", "Sulphur")["Product qualities"].column("quality") == ["Sulphur"]
    assert renamed(case, "Budgets", 0, "budget", "Cap", "Cap")["Budget use"].column("budget") == ["Cap", "Cap"]


def test_a_budget_follows_a_supplier_once_all_that_it_counts_is_renamed():
    case = blending_plant()
    assert renamed(case, "Purchases", 0, "supplier", "Borg")["Budget use"].get(0, "supplier") == "Acme"
    assert renamed(case, "Purchases", 0, "supplier", "Borg", "Borg")["Budget use"].get(0, "supplier") == "Borg"


def test_a_deleted_product_leaves_a_list_and_takes_its_budget_row_along():
    found = dependents(blending_plant(), "Products", [0])
    assert found.cells == {("Tank farm", "swings to"): {0: "Glue"}}
    assert [found.rows[sheet] for sheet in ("Blends", "Budget use", "Plan runs")] == [{0}, {1}, {0}]
    assert dependents(blending_plant(), "Products", [2]).rows.keys() >= {"Tank farm", "Outages", "Modes", "Blends"}


def test_a_location_is_renamed_in_a_remembered_import():
    choices = [{"choice": "into", "value": "Tanks"}, {"choice": "value", "column": "location", "value": "Plant"}]
    case = plant(Import_mappings=[{"import": "Dips"} | row for row in choices])
    assert renamed(case, "Locations", 0, "location", "Mill")["Import mappings"].column("value") == ["Tanks", "Mill"]
