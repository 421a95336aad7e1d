format: jb-book
root: book/index
parts:
  - caption: Before you start
    chapters:
      - file: book/game
      - file: book/run_the_book
  - caption: I. The model
    chapters:
      - file: book/01_fleet_and_spares
      - file: book/02_when_to_replace
      - file: book/03_cycle
      - file: book/04_loop
      - file: book/05_joint_cost
  - caption: II. The solution
    chapters:
      - file: book/06_lambda
      - file: book/07_stock
      - file: book/build_the_solver
      - file: book/explorer
      - file: book/08_two_returns
      - file: book/09_reproduction
  - caption: III. Beyond the paper
    chapters:
      - file: book/10_many_states
      - file: book/11_poisson
      - file: book/12_worth
  - caption: IV. From data to decision
    chapters:
      - file: book/13_records
      - file: book/14_inspected
      - file: book/15_real_fleets
      - file: book/your_own_fleet
      - file: book/reference/log_format
  - caption: V. Open questions
    chapters:
      - file: book/16_shelf
      - file: book/17_outside_returns
      - file: book/18_growth
      - file: book/19_accelerated
  - caption: In closing
    chapters:
      - file: book/what_matters_most
  - caption: Teaching
    chapters:
      - file: book/teaching/guide
      - file: book/teaching/in_the_classroom
      - file: book/teaching/game_in_class
      - file: book/teaching/labs/lab1
      - file: book/teaching/labs/lab2
      - file: book/teaching/labs/lab3
      - file: book/teaching/labs/lab4
      - file: book/teaching/labs/answers
      - file: book/teaching/tutorials/tutorial1
      - file: book/teaching/tutorials/tutorial2
      - file: book/teaching/tutorials/tutorial3
      - file: book/teaching/tutorials/tutorial4
      - file: book/teaching/mock_exam
      - file: book/teaching/assessment
      - file: book/teaching/projects
      - file: book/teaching/publishing
  - caption: Reference
    chapters:
      - file: book/reference/glossary
      - file: book/reference/notation
      - file: book/reference/api
      - file: book/reference/measurements
      - file: book/reference/further_reading
      - file: book/reference/bibliography
