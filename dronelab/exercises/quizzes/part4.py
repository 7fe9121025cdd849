"""The quiz on part 4: forecasts of your own. The tests check its numbers."""

from dronelab.exercises.quizzes import figures
from dronelab.exercises.quizzes.question import Question, right, wrong

QUESTIONS = (
    Question(
        "Read an audit",
        "You change the rain of one month, and run a step of a pipeline again. The figure shows "
        "which outputs moved. Each is dated by its origin. How far does the step look ahead?",
        [
            wrong("0 months", "A causal step would have no bar to the left of the changed month."),
            right(
                "2 months",
                "An output 2 months before the change already knows of it. The bars at and after "
                "the change are allowed.",
            ),
            wrong(
                "4 months",
                "The bars on the right are later outputs that remember the change. To use the past "
                "is no leak.",
            ),
            wrong(
                "7 months",
                "That is the whole width of the step's window. Only the part before the change is "
                "look-ahead.",
            ),
        ],
        lesson="15",
        step="Step 2 · Change the future, and watch the past",
        figure=figures.moved_outputs,
    ),
    Question(
        "Filed under the target",
        "A table files each forecast under the month that it is for. The horizon is 3 months. You "
        "change the rain of one June in the test period. If the method is causal, which is the "
        "earliest row that may move?",
        [
            wrong(
                "March",
                "The forecast for March was issued in December. The horizon counts the other way.",
            ),
            wrong(
                "June",
                "That would hold if the rows were dated by origin. The forecast for June was "
                "issued in March.",
            ),
            wrong("July", "The forecast for July was issued in April, before June's rain fell."),
            right(
                "September",
                "It was issued at the end of June, so it is the first that may know June's rain.",
            ),
        ],
        lesson="15",
        step="Step 5 · Tell the audit what it cannot know",
    ),
    Question(
        "A fair review",
        "A paper does not say when its series was decomposed. On your own record, you come near "
        "its scores if you decompose the whole series, and not if you do so causally. Which "
        "sentence can your review defend?",
        [
            right(
                "“Look-ahead could give these scores; we ask what was run.”",
                "You found one procedure that gives such scores, on another record. Say so, call "
                "it inferred, and ask for the code.",
            ),
            wrong(
                "“The authors decomposed the whole series before the split.”",
                "You know what you ran, and not what they ran. Silence on a point is not failure.",
            ),
            wrong(
                "“The authors seem to have overlooked an obvious source of leakage.”",
                "That judges people, on an inference. Preparing a whole series first is "
                "widespread, and easy to do in good faith.",
            ),
            wrong(
                "“The text admits no leak, so the scores stand as reported.”",
                "That leaves out your evidence. A fair review gives it, with its limits.",
            ),
        ],
        lesson="15",
        step="A checklist for reading a paper",
    ),
    Question(
        "Where the skill comes from",
        "An outlook resamples past years, without El Niño. For SPI-12, 4 months ahead, it clearly "
        "beats climatology. What does it know that climatology does not?",
        [
            wrong(
                "Which past years were most like this one",
                "It does not choose among the years. Each lends one member, and all count alike.",
            ),
            wrong(
                "Whether the coming months will be wet",
                "It takes the coming months to be like those of any past year, as climatology "
                "does.",
            ),
            right(
                "How wet the window's first months were",
                "Of the 12 months, 8 have already fallen. That is real skill for the index, though "
                "it is no forecast of the weather.",
            ),
            wrong(
                "Which season the target month lies in",
                "Climatology knows the season too, and SPI has taken it out.",
            ),
        ],
        lesson="16",
        step="Step 2 · Split the window into known and unknown",
    ),
    Question(
        "The drought that did not come",
        "An outlook gave a 30% chance of drought, and no drought came. A reservoir manager asks "
        "whether its chances can be trusted. What is the best reply?",
        [
            wrong(
                "“No: it raised the chance above the usual, and was wrong.”",
                "If the chance was right, no drought comes 70% of the time. One outcome cannot "
                "refute it.",
            ),
            wrong(
                "“Yes: it called no drought the likelier outcome, and was right.”",
                "One outcome cannot confirm a chance either. Climatology, at about 16%, would have "
                "been right too.",
            ),
            wrong(
                "“Let us check how closely the members agreed that month.”",
                "Members can agree and all be wrong. Their spread has to be checked against "
                "outcomes.",
            ),
            right(
                "“Let us count how often drought followed such a chance.”",
                "A chance is judged over many cases, as in the hindcast. If it holds, 30% is "
                "nearly twice the usual 16%, and may be worth acting on.",
            ),
        ],
        lesson="16",
        step="Step 5 · The outlook, and its hindcast",
    ),
    Question(
        "Count the hits",
        "In a long hindcast, the outcome fell inside an outlook's 80% band in 198 of 360 months. "
        "It fell above the band about as often as below. What do you tell those who use the band?",
        [
            right(
                "It is too narrow, so expect more surprises than it says.",
                "Its coverage is 55%. A band that kept its promise would have held about 288 of "
                "the months.",
            ),
            wrong(
                "It is too wide, so the outlook is surer than it admits.",
                "A band that is too wide holds more than it promises. This one holds 55%.",
            ),
            wrong(
                "It is sound, since it held more often than it missed.",
                "It promised 80%, and held 55%. A band is judged against its own claim.",
            ),
            wrong(
                "It is biased, so move it towards the drier side.",
                "A biased band misses mostly on one side. This one misses on both.",
            ),
        ],
        lesson="16",
        step="Step 5 · The outlook, and its hindcast",
    ),
    Question(
        "The best of your tries",
        "You try 20 causal chains on the same test years. The best has a positive skill, with p = "
        "0.02. Your usual limit for p is 0.05. What have you shown?",
        [
            wrong(
                "A clear win, since its p lies under the usual limit.",
                "That limit is for one try. Each further try is another chance of a false win.",
            ),
            wrong(
                "A clear win, since none of the chains looks ahead.",
                "Each chain is causal, but your choice among them used the test years.",
            ),
            right(
                "No win yet, since luck often gives such a best try.",
                "After 20 tries, ask for p under 0.0025. Better still, run that one chain at "
                "another station.",
            ),
            wrong(
                "No win yet, since a skill needs to be large to count.",
                "A small gain can be real. The doubt here comes from the number of tries.",
            ),
        ],
        lesson="17",
        step="Step 5 · The luck of the best try",
    ),
    Question(
        "Among the placebos",
        "You shift an outlook by a new ocean index, and it gains a little. You then try 19 "
        "placebos: the same index, from the wrong years. What does the figure say about the real "
        "index?",
        [
            wrong(
                "It helps, since its gain lies above zero.",
                "So do the gains of about half of the placebos, which cannot know your rain.",
            ),
            right(
                "It is unproven, since luck often does as well.",
                "With 5 placebos ahead of it, 6 of the 20 gains are at least as large. A useless "
                "index does that well 30% of the time.",
            ),
            wrong(
                "It helps, since it beats most of the placebos.",
                "A useless index would often beat most of them. A convincing one stands clear of "
                "them all.",
            ),
            wrong(
                "It is unproven, since some placebos show a loss.",
                "Placebos should scatter round zero, with losses as well as gains. What counts is "
                "how many match the real index.",
            ),
        ],
        lesson="18",
        step="Step 7 · The placebo",
        figure=figures.placebo_gains,
    ),
    Question(
        "A larger table",
        "You pool the stations of one region, to learn how El Niño moves their rain. A boosted "
        "model overfits. Which would give it the most new evidence about El Niño?",
        [
            wrong(
                "Twice as many stations, over the same years",
                "The table doubles, but the new stations saw the same El Niños, and much the same "
                "weather.",
            ),
            wrong(
                "Weekly rows in the place of the monthly ones",
                "That cuts the same few events into more pieces.",
            ),
            wrong(
                "Twice as many trees, each of a greater depth",
                "That adds freedom and no evidence, so it overfits more.",
            ),
            right(
                "Twice as many years, at the same stations",
                "Only more years bring more El Niños. Count independent events, and not rows.",
            ),
        ],
        lesson="18",
        step="Step 9 · Would machine learning find more?",
    ),
    Question(
        "Is it worth having?",
        "Outside the tropics, your one planned forecast of next season's rain gains 4% over the "
        "best baseline, with an interval from 1% to 7%. It passes the perturbation test, and beats "
        "every placebo. How do you describe it?",
        [
            wrong(
                "As a failure, since the papers report far higher scores.",
                "Those scores fell away when the methods were run causally. They are not the "
                "yardstick.",
            ),
            wrong(
                "As a hidden leak, since rain cannot be forecast so far ahead.",
                "You tested for a leak. The ocean remembers for months, so a little can be known.",
            ),
            right(
                "As real skill, of the modest size that is to be expected.",
                "It is causal, its interval lies above zero, and placebos do not match it. A few "
                "percent is a good result.",
            ),
            wrong(
                "As real skill, which should carry over to other stations.",
                "It is real here. But such a gain depends on the place and the season, and "
                "elsewhere it can be a loss.",
            ),
        ],
        lesson="18",
        step="Step 11 · Is a few percent good?",
    ),
)
