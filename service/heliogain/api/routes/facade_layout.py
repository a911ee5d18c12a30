"""/v1/facade-layout"""

from heliogain.api import inputs, outputs
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.facade_input import FacadeRequest, load_modules
from heliogain.api.outputs import Answer, Output, StudyAnswer, figures, objects, part
from heliogain.studies.facade import Wall, facade_layout
from heliogain.studies.facade.drawing import to_dxf, to_svg
from heliogain.studies.operation import Operation
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface

_SIZE = {"count": "How many modules.", "area_m2": "Their gross area."}
_ColourHeat = type(
    "ColourHeat",
    (Answer,),
    {
        "colour": Output("Its name.", "string"),
        "fill": Output("How the drawings show it, as #rrggbb.", "string"),
        **figures(_SIZE | {"share": "Of the modules' area."}),
        **outputs.heat_outputs(),
    },
)


class FacadeAnswer(StudyAnswer):
    placements = part(
        "Placements",
        "Columns with an entry a module. The first five are the fields of `pattern`.",
        {
            "module": Output("Index into `inputs.modules`.", "integer", column=True),
            "colour": Output("Its name.", "string", column=True),
            **figures({"x": "Of the first corner (m).", "y": "Likewise.", "rotation": "Degrees."}, column=True),
            "shape": Output("triangle or trapezoid.", "string", column=True),
            "vertices": Output("Its corners [x, y], counter-clockwise.", "array", column=True),
            "heat_kwh": Output("Of the module.", column=True),
        },
    )
    coverage = Output("The modules' area over the wall's.")
    wall_area_m2 = Output("Inside the outline, less the openings.")
    rectangular = part(
        "RectangularPanels",
        "What the fullest grid of `panel` holds on the same wall.",
        figures({"coverage": "Of the wall.", "count": "How many panels.", "area_m2": "Their area."}),
    )
    total = part("FacadeTotal", "Of all the modules.", outputs.heat_outputs() | figures(_SIZE))
    monthly = part("FacadeMonthly", "By month.", outputs.month_labels() | outputs.heat_outputs(column=True))
    by_colour = objects(_ColourHeat)
    losses = outputs.heat_losses_output()


def run(call: Call) -> Result:
    """Triangular and trapezoidal modules on a wall.

    Fills an outline edge to edge around its openings, or evaluates a given pattern. SVG and DXF draw it; as CSV it is
    a row a module.
    """
    given = call.inputs
    modules, colours = load_modules(call.services, given)
    call.resolved |= {"modules": [next(iter(module.colours.values())).describe() for module in modules]}
    surface, operation = inputs.pick(Surface, given), inputs.pick(Operation, given)
    options = call.given("pattern", "grid", "colouring", "period")
    panel = given["panel"]["width"], given["panel"]["height"]
    return facade_layout(
        call.site(), inputs.pick(Wall, given), modules, colours, surface, operation, panel=panel, **options
    )


def _csv(result: Result) -> bytes:
    return to_csv({name: column for name, column in result["placements"].items() if name != "vertices"})


blueprint = Endpoint(
    name="facade-layout",
    run=run,
    takes=FacadeRequest,
    gives=FacadeAnswer,
    example={
        "weather": "greensboro",
        "outline": [[0, 0], [9, 0], [9, 3.3], [4.5, 7.2], [0, 3.3]],
        "openings": [[[1.2, 0.9], [3, 0.9], [3, 2.3], [1.2, 2.3]], [[6, 0], [7.1, 0], [7.1, 2.2], [6, 2.2]]],
        "colours": [{"name": "black", "share": 2}, {"name": "red", "share": 1}],
        "mean_temp": 35,
    },
    formats={"csv": _csv, "svg": to_svg, "dxf": to_dxf},
).blueprint()
