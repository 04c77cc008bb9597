sources:
  - name: raw
    description: Input files as the readers unpacked them, in each publisher's own codes.
    tables:
      - name: files
      - name: publishers
