"""What a lecturer needs: the decks, the worksheets, the assessments and their marking.

The decks and the worksheets go on the site. The assignment, the quizzes and the exam never do.
"""
