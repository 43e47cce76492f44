from .. import driver
from . import families, figures, labelled, no_query, quality, questions, real_networks, sensitivity, weighted

PARTS = {
    "quality": quality.quality,
    "second-lfr": quality.second_lfr,
    "null": quality.null,
    "like": quality.like,
    "shapes": families.shapes,
    "null-shapes": families.null_shapes,
    "labels": labelled.labels,
    "obvious": questions.obvious,
    "suggestions": questions.suggestions,
    "shuffles": questions.shuffles,
    "real": real_networks.shuffled_controls,
    "no-query": no_query.planted,
    "circles": no_query.circles,
    "classes": no_query.classes,
    "eva": quality.eva,
    "weights": weighted.planted,
    "weights-real": weighted.real,
    "sensitivity": sensitivity.sensitivity,
    "table2": real_networks.table2,
    "figure1": figures.figure1,
    "figure2": figures.figure2,
}

if __name__ == "__main__":
    driver.main("experiments", PARTS, packages=["acm-cli"], peers=["networkit", "igraph", "eva-lcd"])
