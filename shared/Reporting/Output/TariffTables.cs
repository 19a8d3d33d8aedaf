using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>A tariff as three tables, from which every price can be worked out by hand.</summary>
internal static class TariffTables
{
    public static Sheet[] Of(Tariff.V1.Tariff tariff) => [Factors(tariff), Rates(tariff.Rating), Loadings(tariff)];

    /// <summary>The workbook's first sheet.</summary>
    public static Sheet Guide(Tariff.V1.Tariff tariff) =>
        new(
            "guide",
            ["item", "value"],
            [
                ["tariff id", tariff.Id],
                ["model", tariff.Rating.Model],
                ["currency", tariff.Currency],
                [
                    "1. factors",
                    "Find the policy's level of each factor, or its number x (the natural logarithm where kind is log).",
                ],
                [
                    "2. rates",
                    "Per peril and component, add the base coefficient and those of the levels, each times the x of its numeric factors.",
                ],
                [
                    "3. link",
                    "The rate is exp(sum), the product of the relativities; under log_one_plus it is max(exp(sum) - 1, floor).",
                ],
                [
                    "4. loadings",
                    "Multiply a peril's rates. Then, in order, add each loading's rate times what it applies to.",
                ],
                [
                    "5. total",
                    tariff.Coefficient is { } coefficient
                        ? $"Add the perils, and multiply by {coefficient.Column} / {coefficient.Base} and by the years of cover."
                        : "Add the perils, and multiply by the years of cover.",
                ],
            ]
        );

    private static Sheet Factors(Tariff.V1.Tariff tariff) =>
        new(
            "factors",
            ["factor", "kind", "value", "from", "below", "level", "note"],
            [
                .. tariff.Rating.Factors.SelectMany(rated =>
                {
                    var factor = rated.Factor;
                    if (factor.Transform != Transform.Unspecified)
                        return
                        [
                            [
                                factor.Column,
                                factor.Transform == Transform.Log ? "log" : "linear",
                                null,
                                null,
                                null,
                                null,
                                $"fitted from {rated.Minimum} to {rated.Maximum}",
                            ],
                        ];
                    var groupOf = factor
                        .Groups.SelectMany(
                            group => group.Levels,
                            (group, level) => (Level.Of(level), Level.Of(group.Name))
                        )
                        .ToDictionary(Level.Equality);
                    var values =
                        factor.Breaks.Count > 0
                            ? new Bands(factor.Breaks).Labels
                            :
                            [
                                .. groupOf
                                    .Keys.Union(rated.Levels.Except(groupOf.Values, Level.Equality), Level.Equality)
                                    .Order(Level.Order),
                            ];
                    object?[][] rows =
                    [
                        .. values.Select(
                            (value, i) =>
                            {
                                string level = groupOf.GetValueOrDefault(value, value);
                                bool empty = rated.EmptyLevels.Contains(level);
                                return factor.Breaks.Count == 0
                                    ? [factor.Column, "level", value, null, null, level, null]
                                    : new object?[]
                                    {
                                        factor.Column,
                                        "band",
                                        null,
                                        i > 0 ? factor.Breaks[i - 1] : null,
                                        i < factor.Breaks.Count ? factor.Breaks[i] : null,
                                        !empty ? level
                                        : factor.Fallback.Length > 0 ? factor.Fallback
                                        : null,
                                        empty ? "no policy was in this band" : null,
                                    };
                            }
                        ),
                    ];
                    return factor.Fallback.Length > 0
                        ? rows.Append([
                            factor.Column,
                            "fallback",
                            null,
                            null,
                            null,
                            factor.Fallback,
                            "for any other value",
                        ])
                        : rows;
                }),
                .. tariff.Coefficient is { } coefficient
                    ?
                    [
                        [
                            coefficient.Column,
                            "coefficient",
                            coefficient.Base,
                            null,
                            null,
                            null,
                            "the value that means 1",
                        ],
                    ]
                    : Array.Empty<object?[]>(),
            ]
        );

    private static Sheet Rates(Rating rating) =>
        new(
            "rates",
            [
                "peril",
                "component",
                "link",
                "floor",
                "factor",
                "level",
                "factor_2",
                "level_2",
                "coefficient",
                "relativity",
            ],
            [
                .. rating.Perils.SelectMany(peril =>
                    peril.Components.SelectMany(component =>
                    {
                        bool isLog = component.Link == Link.Log;
                        object?[] Row(object?[] term, double coefficient) =>
                            [
                                peril.Peril,
                                Words.Of(component.Response),
                                isLog ? "log" : "log_one_plus",
                                isLog ? null : component.Floor,
                                .. term,
                                coefficient,
                                isLog ? Math.Exp(Math.Min(coefficient, 700)) : null,
                            ];
                        IEnumerable<string?> Levels(string? column) =>
                            rating
                                .Factors.Where(rated => rated.Factor.Column == column)
                                .SelectMany(rated => rated.Levels)
                                .DefaultIfEmpty();
                        return component
                            .Terms.SelectMany(term =>
                                Levels(term.Factors[0])
                                    .SelectMany(
                                        _ => Levels(term.Factors.ElementAtOrDefault(1)),
                                        (first, second) =>
                                            new object?[]
                                            {
                                                term.Factors[0],
                                                first,
                                                term.Factors.ElementAtOrDefault(1),
                                                second,
                                            }
                                    )
                                    .Zip(term.Table.Coefficients, Row)
                            )
                            .Prepend(Row(["(base)", null, null, null], component.Intercept));
                    })
                ),
            ]
        );

    private static Sheet Loadings(Tariff.V1.Tariff tariff) =>
        new(
            "loadings",
            ["peril", "order", "loading", "rate", "applies_to"],
            [
                .. tariff.Loadings.SelectMany(peril =>
                    peril.Steps.Select(
                        (step, i) =>
                            new object?[]
                            {
                                peril.Peril,
                                i + 1,
                                Words.Of(step.Kind),
                                step.Rate,
                                step.Kind is StepKind.Balance or StepKind.LargeLosses or StepKind.Tax
                                    ? "running amount"
                                    : "pure premium",
                            }
                    )
                ),
            ]
        );
}
