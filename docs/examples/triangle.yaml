name: A synthetic paid triangle
projection:
  triangle:
    file: triangle.csv
    wide: true
    cumulative: true
    premium: Premium
    exclude: [{origin: 2023, age: 12}]
    method: cape_cod
    expected_loss_ratio: 0.7
