foo: bar
perPage: 10
featured:
  - title: A walk along the ridge
    date: 2026-05-02
    tags: [hills, spring]
  - title: Reading the tide tables
    date: 2026-06-14
    tags: [coast]
