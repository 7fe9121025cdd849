"""The quiz on part 1: foundations. The tests check its numbers."""

from dronelab.exercises.quizzes import figures
from dronelab.exercises.quizzes.question import Question, right, wrong

QUESTIONS = (
    Question(
        "A clean split",
        "A student prepares her whole rain record in several steps. She then splits it by time, "
        "and fits a model to the training years alone. Which finding would prove that her "
        "forecasts look ahead?",
        [
            wrong(
                "Her r is higher in the test years than in the training years.",
                "That is worth a look, but proves nothing: some years are easier than others.",
            ),
            right(
                "Changing a test year's June moves the forecast issued that May.",
                "June had not happened in May. A step before the split must have carried it back, "
                "and splitting afterwards cannot undo that.",
            ),
            wrong(
                "Changing a test year's April moves the forecast issued that May.",
                "April was known in May. A forecast is meant to depend on the past.",
            ),
            wrong(
                "No finding could, because the model never saw the test years.",
                "The model did not, but the steps that prepared its inputs ran on the whole "
                "record.",
            ),
        ],
        lesson="00",
        step="Step 3 · The test",
    ),
    Question(
        "Desert and rainforest",
        "In one August, a desert town and a rainforest town both have an SPI-3 of −2. What do "
        "their last three months have in common?",
        [
            wrong(
                "They fell short of normal by the same millimetres.",
                "The rainforest can lack more rain than the desert ever gets. SPI is not an "
                "amount.",
            ),
            wrong(
                "They brought the same share of the normal rain.",
                "Where rain is erratic, half of normal is common. Where it is steady, half is very "
                "rare.",
            ),
            wrong(
                "They did the same harm to crops and reservoirs.",
                "SPI is made from rain alone. It knows nothing of who needs the water.",
            ),
            right(
                "They were equally rare for the place and season.",
                "SPI is a probability on a normal scale. At each place, about 2.3% of Augusts have "
                "a total so low.",
            ),
        ],
        lesson="01",
        step="Step 2 · Ask how rare the total is: SPI",
    ),
    Question(
        "Months into droughts",
        "In successive months an index reads −0.4, −1.3, −1.6, −0.8, −1.1, −2.0, −1.2 and 0.3. "
        "With a threshold of −1, what is the severity of the worst drought?",
        [
            wrong(
                "2.0", "That is the size of its peak. Severity adds up all the months of the run."
            ),
            wrong("2.9", "That is the first drought, 1.3 + 1.6. The second is worse."),
            right(
                "4.3",
                "The month at −0.8 breaks the run, so there are two droughts. The second has 1.1 + "
                "2.0 + 1.2.",
            ),
            wrong(
                "7.2",
                "That adds two droughts together. The month at −0.8 lies above the threshold, and "
                "parts them.",
            ),
        ],
        lesson="01",
        step="Step 5 · Name the droughts",
    ),
    Question(
        "A parched field",
        "A hot, cloudless summer has dried out a field that nobody irrigates. Compared with an "
        "ordinary summer, what are the reference evapotranspiration (ETo) and the field's real "
        "loss of water now?",
        [
            right(
                "ETo is higher, and the real loss is lower.",
                "ETo is the demand: what a well-watered lawn would lose. Sun and dry air raise it, "
                "while the dry soil has little left to give.",
            ),
            wrong(
                "ETo is lower, and the real loss is higher.",
                "Sun and dry air raise ETo, and a dry soil cannot lose water that it does not "
                "hold.",
            ),
            wrong(
                "ETo is higher, and so is the real loss.",
                "That holds for a watered field. This one has run out of water, however thirsty "
                "the air is.",
            ),
            wrong(
                "ETo is lower, and so is the real loss.",
                "The real loss is lower. But ETo is computed from the weather alone, and does not "
                "know that the soil is dry.",
            ),
        ],
        lesson="02",
        step="Step 2 · How thirsty the air is",
    ),
    Question(
        "A high correlation",
        "A causal model forecasts SPI-6, 2 months ahead, with a test r of 0.8. What does that tell "
        "you about its skill?",
        [
            wrong(
                "It has skill, since its r is far above that of a random guess.",
                "Skill means beating the best baseline, and a random guess is far from the best.",
            ),
            right(
                "Nothing yet, since the rain that has fallen may score as much.",
                "At the origin, 4 of the 6 months are known. If months were alike and unrelated, "
                "the window baseline would get an r of 0.82 from those alone.",
            ),
            wrong(
                "Nothing yet, since its r in the training years may be higher.",
                "That would tell you about overfitting. Skill is measured against a baseline, on "
                "the same test months.",
            ),
            wrong(
                "It must leak, since rain cannot be forecast so far ahead.",
                "Most of this target is rain that has already fallen, so a high r needs no leak.",
            ),
        ],
        lesson="03",
        step="Step 4 · Four baselines",
    ),
    Question(
        "Two scores",
        "Which of these two forecasts has the higher correlation r with the observed rain, and "
        "which has the lower RMSE?",
        [
            right(
                "P has the higher r, and Q the lower RMSE.",
                "P moves in perfect step, and r does not notice that it is always too wet. RMSE "
                "does.",
            ),
            wrong(
                "Q has the higher r, and P the lower RMSE.",
                "It is r that asks whether two lines move in step, and RMSE that asks how far "
                "apart they are.",
            ),
            wrong(
                "P has the higher r, and the lower RMSE too.",
                "P moves in step, but misses every month by far more than Q typically does.",
            ),
            wrong(
                "Q has the higher r, and the lower RMSE too.",
                "Q is closer, but r does not measure closeness. Adding a constant to a forecast "
                "leaves r as it was.",
            ),
        ],
        lesson="03",
        step="Step 5 · Scores",
        figure=figures.two_forecasts,
    ),
    Question(
        "The last training row",
        "A model forecasts 3 months ahead. It must be ready at the end of December, when the "
        "training period ends. What is the latest origin whose row it may learn from?",
        [
            right("September", "Its target is December, the last outcome that is known in time."),
            wrong(
                "October", "Its target is January, which is not yet known at the end of December."
            ),
            wrong(
                "November", "Its inputs are known, but its target is February, in the test period."
            ),
            wrong(
                "December",
                "Its inputs are known, but a model also learns from the target, and that is March.",
            ),
        ],
        lesson="03",
        step="Step 3 · From a series to a table",
    ),
    Question(
        "Which score to report",
        "You try a shallow, a middling and a deep tree. In that order, their RMSEs are 0.95, 0.60 "
        "and 0.10 in training; 1.00, 0.75 and 1.20 in validation; and 0.80, 0.85 and 1.15 in the "
        "test. Which RMSE do you report for the tree that you should choose?",
        [
            wrong(
                "0.10",
                "The deep tree has memorised its training rows. The best fit is not the best "
                "forecast.",
            ),
            wrong(
                "0.75",
                "That is the right tree. But these rows chose it, so they tend to flatter it.",
            ),
            wrong(
                "0.80",
                "To pick the shallow tree for its test score is to use the test for choosing. No "
                "rows are then left to judge it fairly.",
            ),
            right(
                "0.85",
                "Validation chooses the middling tree. The test rows, which had no say in that, "
                "give its score.",
            ),
        ],
        lesson="03b",
        step="Step 3 · Three sets of rows, for three jobs",
    ),
    Question(
        "A value that changed",
        "You decompose an index by EMD, and note this March's value of the slowest mode. A year "
        "later you decompose the longer record, and the value for that same March is different. "
        "Which of the two may be an input when you test a forecast issued in that March?",
        [
            wrong(
                "The later one, because it is free of the end effect.",
                "It is free of the end effect only because it was made from the months after "
                "March.",
            ),
            wrong(
                "Either one, because both are dated in that March.",
                "A value's date does not say which months went into it. The later one holds a year "
                "of the future.",
            ),
            right(
                "The earlier one, because it was known on the day.",
                "A component's past is rewritten as data arrives. The newest value is rough, but "
                "it is all that a forecaster has.",
            ),
            wrong(
                "Neither one, because EMD can never be used causally.",
                "It can, if you decompose afresh at each origin. The earlier value was made in "
                "just that way.",
            ),
        ],
        lesson="04",
        step="The switch: what was known at the time",
    ),
)
