"""Timestamps: how they are recognised and read, their grids, and what comes next.

- ``looks`` and ``years`` tell whether a cell could be a time, and ``headings`` whether a header's names are.
- ``reading`` turns any column into times, with ``dates`` for text, ``parts`` for several columns and ``counts``.

Each series lies on a regular grid, called its *line*, and a point of the grid is named by its line and its *step*,
counted from 0. A *row* is always a row of the user's table.

- ``stamps`` and ``spellings`` turn timestamps into numbers, and ``clocks`` count those in days, months and so on.
- ``conventions`` says which clocks a column may follow, with the help of ``digit_codes`` and ``zones``.
- ``timegrid`` finds each row's step, with ``closed`` for nights and weekends. The result is kept as ``grids``.
  ``faults`` repairs a series that has no grid, or else says what is wrong with it.
- ``frequencies`` give a timestamp to the points without a row, and imply the seasons.
- ``timelines`` joins these for one time column, and ``calendar`` for a panel. ``wall_clock`` realigns zoned hours.
"""
