"""The questions of each part of the course.

They are here and not in the notebooks, because a code host shows even a folded cell's code.
"""

from dronelab.exercises.quizzes import part1, part2, part3, part4

QUIZZES = {1: part1.QUESTIONS, 2: part2.QUESTIONS, 3: part3.QUESTIONS, 4: part4.QUESTIONS}
