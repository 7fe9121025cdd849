"""The quiz on part 2: drought, rain and evaporation. The tests check its numbers."""

from dronelab.exercises.quizzes import figures
from dronelab.exercises.quizzes.question import Question, right, wrong

QUESTIONS = (
    Question(
        "One leak mended",
        "A hybrid decomposes the whole rain record by VMD, and splits the months at random. Its "
        "test NSE is almost perfect. You change to a split by time, and the NSE hardly moves. What "
        "have you learnt?",
        [
            wrong(
                "The score is real, since it has survived an honest split.",
                "The split is now honest, but the modes were still made from the whole record.",
            ),
            wrong(
                "A split at random is a safe way to test any such forecast.",
                "It trains on months after those that it tests. Here a larger leak hides that one.",
            ),
            wrong(
                "The network may have too many nodes, and overfit the modes.",
                "Overfitting would show as a poor test score, and this one is almost perfect.",
            ),
            right(
                "The split was not the cause, so the modes are the suspects.",
                "Each mode was made from later months too. Decompose afresh at each origin, and "
                "see what is left of the score.",
            ),
        ],
        lesson="07",
        step="The switch to causal",
    ),
    Question(
        "One more row",
        "An online regression has one weight. So far its sum of h² is 10, and its sum of hy is 20. "
        "A new row arrives, with h = 2 and y = 11. What is the weight now?",
        [
            wrong(
                "2.00",
                "That is the old weight, 20 / 10. The two sums are all that is needed to update "
                "it.",
            ),
            right(
                "3.00",
                "The sums become 14 and 42. Their ratio is just what a fit to all the rows would "
                "give.",
            ),
            wrong(
                "3.75",
                "That is halfway between the old weight and the new row's own. It lets one row "
                "count as much as all the others.",
            ),
            wrong(
                "5.50",
                "That is 11 / 2, from the new row alone. Learning online does not forget the old "
                "rows.",
            ),
        ],
        lesson="07",
        step="Step 4 · Learn a new month without the old ones",
    ),
    Question(
        "A band that misses",
        "Each member of this ensemble was fitted to a random part of the training rows. The band "
        "is their range. What would make it hold most of the outcomes?",
        [
            wrong(
                "Fit each member to more years of training data.",
                "The members would then agree still better, and the band would shrink.",
            ),
            wrong(
                "Double the number of members, and take their range.",
                "The range would grow a little. But the new members would draw nearly the same "
                "line as the old.",
            ),
            right(
                "Build it from the errors of the earlier forecasts.",
                "The spread shows only the doubt about the fitted line. The errors also hold the "
                "scatter round it, which is next month's weather.",
            ),
            wrong(
                "Shift it by the mean error of the earlier forecasts.",
                "That would mend a bias. These outcomes miss on both sides, so the fault is the "
                "width.",
            ),
        ],
        lesson="09",
        step="A band that holds",
        figure=figures.ensemble_band,
    ),
    Question(
        "Everyone scores well",
        "A study forecasts next month's SPI-3 from this month's alone. Its network has a test r of "
        "0.95, and so has plain persistence. Where do you look first for the reason?",
        [
            right(
                "At how the index was computed, and its rows ordered",
                "Neighbouring values share 2 months of 3, so expect an r near 0.67. Persistence "
                "learns nothing, so the excess must be in the series.",
            ),
            wrong(
                "At how many nodes and epochs the network was given",
                "Persistence has no nodes, and scores the same. The model is not the cause.",
            ),
            wrong(
                "At whether the network was also fitted to its test rows",
                "That could lift the network's score. It could not lift persistence, which is not "
                "fitted to anything.",
            ),
            wrong(
                "At the random seed that drew the network's first weights",
                "A lucky seed cannot explain persistence, which draws no random numbers.",
            ),
        ],
        lesson="09",
        step="The clues",
    ),
    Question(
        "Whom the committee trusts",
        "A deep tree has an RMSE of 0.0 on the rows that it was fitted to, and 1.2 on new months. "
        "A line has 0.7 and 0.8. A linear committee learns its weights from their in-sample "
        "outputs. What RMSE will it have on new months?",
        [
            wrong(
                "0.0",
                "That is its error on the training rows. The tree cannot recall months that it has "
                "not seen.",
            ),
            wrong(
                "0.8",
                "That would need it to trust the line. Only out-of-fold outputs would show it that "
                "the line is better.",
            ),
            wrong(
                "1.0",
                "That is the mean of the two errors. But the committee does not weigh its members "
                "equally: it learns whom to trust.",
            ),
            right(
                "1.2",
                "In-sample the tree is perfect, so it gets all the weight. The committee is then "
                "just the tree.",
            ),
        ],
        lesson="11",
        step="Step 5 · The committee",
    ),
    Question(
        "After the shuffle",
        "A model forecasts next month's SPI-1 with a very high r. You shuffle the years of each "
        "calendar month, and run the whole method again. The r is as high as before. What does "
        "that suggest?",
        [
            wrong(
                "The model is robust, since it copes with disorder.",
                "After the shuffle no month says anything about the next. A real forecast has to "
                "fail.",
            ),
            right(
                "The inputs hold the month that is being forecast.",
                "The score needs nothing from the past, so the answer must be getting in. Check "
                "the date of every input.",
            ),
            wrong(
                "The seasons, which the shuffle keeps, give the score.",
                "The shuffle does keep the seasons, but SPI has already taken them out of the "
                "target.",
            ),
            wrong(
                "The rain has a memory that lasts for many years.",
                "Whatever memory it had, the shuffle has destroyed it.",
            ),
        ],
        lesson="11",
        step="The control",
    ),
    Question(
        "Inputs for the day",
        "You want to test a TVF-EMD hybrid as it would work in service. How should you make the "
        "components for the test period?",
        [
            wrong(
                "Decompose the training years and the test years apart.",
                "Inside the test block, each value is still made from the test months that follow "
                "it.",
            ),
            wrong(
                "Decompose the whole record, and use only lagged values.",
                "A lagged value has an early date, but it was fitted to the months on both sides.",
            ),
            right(
                "Decompose up to each origin, and keep the newest rows.",
                "Nothing after the origin can then get in. Do the same in training, so that the "
                "model learns from the kind of input that it will get.",
            ),
            wrong(
                "Decompose the whole record, and drop its distorted ends.",
                "That hides the end effect, but a forecaster always stands at the end. The middle "
                "still holds its future.",
            ),
        ],
        lesson="05",
        step="The switch to causal",
    ),
    Question(
        "Against the calendar",
        "Two weeks ahead, a network forecasts daily ETo with an r of 0.88 and an RMSE of 0.9 mm. "
        "Climatology has an RMSE of 0.8 mm, and persistence 1.2 mm. What is the network's skill: "
        "the share of the best baseline's squared error that it removes?",
        [
            right(
                "−0.27",
                "Its squared error is 0.81, against climatology's 0.64. It loses to the calendar, "
                "and its high r says only that summer follows winter.",
            ),
            wrong(
                "0.21",
                "That is the share of the network's squared error that climatology removes. The "
                "two are the wrong way round.",
            ),
            wrong(
                "0.44",
                "That is its skill over persistence. But the baseline to beat is the best one, and "
                "persistence does not know the season.",
            ),
            wrong(
                "0.77",
                "That is r squared. For a seasonal series, the calendar alone earns most of it.",
            ),
        ],
        lesson="06",
        step="The switch to causal",
    ),
    Question(
        "The best of many predictors",
        "You try 90 predictors on 250 training months. The best has an r of 0.16 with next month's "
        "SPI-1. For a single useless predictor, r seldom passes ±0.13. What should you do with the "
        "best one?",
        [
            wrong(
                "Keep it, since its r lies beyond the range of chance.",
                "That range is for one try. Among 90 useless and unrelated predictors, the best "
                "typically reaches 0.16.",
            ),
            wrong(
                "Add the next best too, since more inputs cannot harm.",
                "They can. Each lucky input gives the model another accident to learn.",
            ),
            wrong(
                "Check on those months whether a network finds the link too.",
                "An accident of these months is there for any model to find. Agreement on the same "
                "rows is no new evidence.",
            ),
            right(
                "Score it on months that played no part in choosing it.",
                "The best of 90 useless predictors would look about this good. A lucky one fails "
                "on new months, and a useful one does not.",
            ),
        ],
        lesson="08",
        step="Step 2 · Simulated annealing: choose 25 of 90",
    ),
    Question(
        "Perfect, but at what?",
        "A formula forecasts the denoised SPEI-3 almost perfectly. A farmer asks whether it will "
        "warn her of next month's drought. Which comparison answers her?",
        [
            wrong(
                "The formula and persistence, scored on the denoised index",
                "Both will be almost perfect, as on any smooth curve. She does not farm in the "
                "denoised weather.",
            ),
            right(
                "The formula and the baselines, scored on the real index",
                "What was smoothed away is not an error of measurement. It is the weather, with "
                "the droughts that she lives through.",
            ),
            wrong(
                "The formula's training and test scores on the denoised index",
                "That checks for overfitting. Both scores are for an easier target than hers.",
            ),
            wrong(
                "The fitted noise law and the noise that was taken out",
                "A good fit says how large the swings are. It does not say when a dry one will "
                "come.",
            ),
        ],
        lesson="10",
        step="The paper's table beside ours",
    ),
)
