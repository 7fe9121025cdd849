"""The quiz on part 3: copulas and crops. The tests check its numbers."""

from dronelab.exercises.quizzes import figures
from dronelab.exercises.quizzes.question import Question, right, wrong

QUESTIONS = (
    Question(
        "A change of scale",
        "You have fitted a copula to the rain of neighbouring months. A colleague takes the square "
        "root of every amount, to tame the floods, and fits the same family. How does her copula "
        "compare with yours?",
        [
            wrong(
                "It is weaker, since the floods now count for less.",
                "That reasoning is for amounts. In a copula, the largest flood was never more than "
                "the top rank.",
            ),
            wrong(
                "It is stronger, since the dry months are spread out.",
                "Their amounts are spread out, but their ranks were spread evenly already.",
            ),
            right(
                "It is the same, since the months keep their order.",
                "A copula sees only ranks, and a square root changes none of them.",
            ),
            wrong(
                "It is lopsided, since only the wet end is squeezed.",
                "The wet end is squeezed in millimetres. No month overtakes another, so no dot "
                "moves.",
            ),
        ],
        lesson="12",
        step="Step 1 · Ranks",
    ),
    Question(
        "Dry after dry",
        "Call a month dry if its rank is 0.2 or less. A copula of last month and this month has "
        "C(0.2, 0.2) = 0.08. Last month was dry. What is the chance that this month is dry too?",
        [
            wrong(
                "4%",
                "That is 0.2 × 0.2: the chance that both are dry, if the months were independent.",
            ),
            wrong(
                "8%",
                "That is the share of all pairs in which both are dry. But you already know that "
                "the first one was.",
            ),
            wrong(
                "20%", "That is the chance of a dry month when you know nothing of the one before."
            ),
            right(
                "40%",
                "Of all pairs, 20% start dry, and 8% start dry and stay dry. The chance is 0.08 / "
                "0.2.",
            ),
        ],
        lesson="12",
        step="Step 2 · The joint probability",
    ),
    Question(
        "Read the tails",
        "Each dot is a pair of neighbouring months. After which kind of month can you be surest of "
        "the next month's rank?",
        [
            right(
                "After a very dry month",
                "At the far left, an upright strip holds dots of nearly one height. This tight dry "
                "tail is the mark of Clayton's family.",
            ),
            wrong(
                "After a middling month",
                "An upright strip in the middle holds dots of many heights. Compare it with one at "
                "the far left.",
            ),
            wrong(
                "After a very wet month",
                "At the far right the dots fan out. A tight wet tail would be Gumbel's family.",
            ),
            wrong(
                "Equally after any month",
                "A single correlation would suggest that. But the cloud is much narrower at one "
                "end.",
            ),
        ],
        lesson="12",
        step="Step 3 · Families",
        figure=figures.pairs_of_ranks,
    ),
    Question(
        "Memory or monsoon?",
        "At a monsoon station, a copula shows a strong tie between one month's rain and the next. "
        "When each month is ranked within its own calendar month, the tie vanishes. How will the "
        "first copula's forecast compare with climatology?",
        [
            wrong(
                "Better, since it adds last month's rain to the season.",
                "It is not told the season, and has to guess it from last month's rain. Beyond "
                "that, last month says nothing here.",
            ),
            right(
                "No better, since the season is all that it has found.",
                "Wet follows wet only because both lie in the monsoon. Climatology reads the "
                "season off the calendar, without guessing.",
            ),
            wrong(
                "Better, provided that its family has the lowest AIC.",
                "The AIC compares the families' fits with each other. It does not compare a "
                "forecast with a baseline.",
            ),
            wrong(
                "No better, since a copula cannot give an amount of rain.",
                "It can: the conditional mean is a forecast in millimetres. The trouble is what it "
                "knows.",
            ),
        ],
        lesson="12",
        step="Step 7 · Is it memory, or only the seasons?",
    ),
    Question(
        "Inside a feature",
        "A network is to forecast this month's rain. It is given last month's rank, u = 0.5, and "
        "the value of the independence copula at the two months, C(u, v) = 0.1. What can it work "
        "out about this month's rank v?",
        [
            wrong(
                "That v is exactly 0.05",
                "That multiplies the two inputs. It is u times v that makes C, so divide.",
            ),
            right(
                "That v is exactly 0.2",
                "C is u × v, so v is 0.1 / 0.5. The feature was made from the answer, and could "
                "not be computed on the day.",
            ),
            wrong(
                "That v is probably near 0.5",
                "That would be the honest forecast from u alone. But C was computed from v as "
                "well.",
            ),
            wrong(
                "That v is probably below 0.1",
                "A joint probability cannot exceed either of its ranks, so v is at least 0.1. With "
                "u known, C gives v away.",
            ),
        ],
        lesson="12b",
        step="Find the leak",
    ),
    Question(
        "A good year or a bad one?",
        "A district's yields in successive years were 2000, 2100, 2200 and 2300 kg/ha. The next "
        "harvest is 2250 kg/ha. Which anomaly is left for the weather to explain?",
        [
            right(
                "−150 kg/ha",
                "The trend, carried a year on, says 2400. A harvest above the mean can still be a "
                "poor one.",
            ),
            wrong(
                "−50 kg/ha",
                "That is the change from last year. It leaves out the 100 kg/ha that each year has "
                "been adding.",
            ),
            wrong(
                "100 kg/ha",
                "That is the departure from the mean, 2150. With a climb, nearly every new year "
                "beats the mean.",
            ),
            wrong(
                "250 kg/ha",
                "That is the change since the first year, which mixes the climb with the weather.",
            ),
        ],
        lesson="13",
        step="Step 1 · Trend and weather",
    ),
    Question(
        "What the score compares",
        "A copula ties a yield forecast to the real harvest. Its joint probabilities match the "
        "counted ones almost perfectly. What does that say about the forecast?",
        [
            wrong(
                "It is almost perfect, at least in the years that were fitted.",
                "The match is between two probabilities. Neither of them is a forecast of the "
                "harvest.",
            ),
            wrong(
                "It ranks the harvests well, though its amounts may be off.",
                "Even the ranks may be unrelated. The copula of independence would then match the "
                "counts.",
            ),
            wrong(
                "It may be overfitted, since a copula has several parameters.",
                "The copula of independence has no parameter at all, and matches as well on noise.",
            ),
            right(
                "It may be good or not: a useless one would match as well.",
                "The score says that the copula describes the dependence, even if there is none. "
                "Score yields against the trend instead.",
            ),
        ],
        lesson="13",
        step="Step 5 · What scores 0.99?",
    ),
    Question(
        "Better on unseen years",
        "A model's only input is last year's yield. Its r is modest in training, and almost "
        "perfect in the test. In the test years, the yields jump up and down as much as ever. What "
        "do you do first?",
        [
            wrong(
                "Report it, as a sign that the model generalises well.",
                "To generalise well is to do about as well as in training. Last year's yield "
                "cannot foretell the jumps.",
            ),
            wrong(
                "Check whether a larger penalty cures the overfitting.",
                "Overfitting makes the test score the worse of the two. This is the reverse.",
            ),
            right(
                "Check the year that each forecast is compared with.",
                "Such a forecast is last year's harvest, a little flattened. Slipped by one row, "
                "it is scored against its own input.",
            ),
            wrong(
                "Train it for longer, until the training score catches up.",
                "No training can put next year's weather into last year's yield. The odd score is "
                "the test's.",
            ),
        ],
        lesson="14",
        step="Step 5 · Which year is it scored against?",
    ),
    Question(
        "Rows from neighbours",
        "You pool 5 districts, each with 20 successive harvests. A row has one year's yield as its "
        "feature, and the next year's as its target. How many sound rows are there?",
        [
            wrong(
                "19",
                "That is one district's rows. Pooling stacks the districts, and does not average "
                "them.",
            ),
            right(
                "95",
                "Each district gives 19 pairs. They are more rows, but they know no more about "
                "next year's weather.",
            ),
            wrong(
                "99",
                "That joins the districts end to end. In 4 of those rows, one district's last "
                "harvest would forecast another's first.",
            ),
            wrong(
                "100",
                "That counts harvests. The last one of each district has no next year to be its "
                "target.",
            ),
        ],
        lesson="14",
        step="Step 3 · Pool the districts",
    ),
)
