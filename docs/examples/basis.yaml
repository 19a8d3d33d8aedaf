name: Two underwriting years of a synthetic portfolio
portfolio:
  valuation_date: 2022-12-31
  policies: {file: policies.csv, id: Policy, start_date: Start, end_date: End}
  claims: {file: claims.csv, policy_id: Policy, date: LossDate, amount: Incurred}
frequency: {}
