"""Each kind of question, under the name that a lesson file gives it."""

from pkgutil import resolve_name

from dctaxi.engine.course.questions.question import Question

KINDS = {
    "number": "type_number:Number",
    "movers": "pick_movers:Movers",
    "dig": "mark_component:Dig",
    "find": "find_position:Find",
    "dispatch": "dispatch_taxis:Dispatch",
    "shape": "shape_ground:Shape",
    "build": "build_requests:Build",
    "place": "place_step:Place",
    "price": "name_price:Price",
}


def question_class(kind: str) -> type[Question]:
    found: type[Question] = resolve_name(f"{__package__}.{KINDS[kind]}")
    return found
