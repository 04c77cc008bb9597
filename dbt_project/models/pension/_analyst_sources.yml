sources:
  - name: analyst
    schema: main
    description: What analysts write themselves. warehouse/file/schema/policies.sql defines the table.
    tables:
      - name: pension_policies
