using Grpc.Core;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>Synthetic tariffs written out in full, so that their prices are known without a fit.</summary>
public static class SampleTariffs
{
    /// <summary>Levels that would end a careless query, or a comment in it.</summary>
    public static readonly string[] AwkwardLevels =
    [
        "O'Hara",
        "say \"hi\"",
        "x'); DROP TABLE policies; --",
        "two\nlines",
        "back\\slash",
        "Île-de-Ré",
    ];

    public static Task Fails(StatusCode code, string words, Task call) => Probes.Refused(code, words, () => call);

    /// <summary>One price for everyone.</summary>
    public static TariffMessage Flat(double price)
    {
        double intercept = Math.Log(price);
        return Expect.Json<TariffMessage>(
            $$"""
            {'format_version': 1, 'currency': 'EUR', 'loadings': [{'peril': 'all'}],
             'rating': {'perils': [{'peril': 'all', 'components': [
               {'response': 'RESPONSE_PURE_PREMIUM', 'link': 'LINK_LOG', 'intercept': {{intercept}} }]}]} }
            """
        );
    }

    /// <summary>
    /// The same as <see cref="EveryKind"/>, with codes for missing numbers and a map that counts from 358 east.
    /// </summary>
    public static TariffMessage WithCodesAndBounds()
    {
        var tariff = EveryKind();
        tariff.FormatVersion = 3;
        var factors = tariff.Rating.Factors.ToDictionary(rated => rated.Factor.Column, rated => rated.Factor);
        factors["power"].MissingCodes.Add([5, 19]);
        factors["km"].MissingCodes.Add(60);
        factors["age"].MissingCodes.Add(25.5);
        factors["town"]
            .Location.Areas.Add(
                new MapArea
                {
                    South = 43,
                    North = 50,
                    West = 358,
                    East = 366,
                }
            );
        foreach (var component in tariff.Rating.Perils[0].Components)
            component.Terms.Single(term => term.Places is not null).Places.Map.Sides[1] = new()
            {
                Breaks = { 360, 362.5 },
            };
        return tariff;
    }

    /// <summary>Every kind of factor, term, link and loading, with random coefficients.</summary>
    public static TariffMessage EveryKind(int seed = 1)
    {
        var random = new Random(seed);
        string Some(int count, double size = 0.3) =>
            string.Join(',', Enumerable.Range(0, count).Select(_ => size * (2 * random.NextDouble() - 1)));
        string Table(string factors, int cells, double size = 0.3) =>
            $"{{'factors': [{factors}], 'table': {{'coefficients': [{Some(cells, size)}]}}}}";
        string Banded(string factors, string sides, int cells) =>
            $"{{'factors': [{factors}], 'banded': {{'sides': [{sides}], 'coefficients': [{Some(cells)}]}}}}";
        string Places()
        {
            string ofTowns = Some(100);
            string map =
                $"{{'sides': [{{'breaks': [44, 46, 48]}}, {{'breaks': [0, 2.5]}}], 'coefficients': [{Some(12)}]}}";
            return $"{{'factors': ['town'], 'places': {{'coefficients': [{ofTowns}], 'map': {map}}}}}";
        }

        string towns = string.Join(',', Enumerable.Range(0, 100).Select(town => $"'{town}'"));
        string townRows = string.Join(',', Enumerable.Range(0, 100).Select(town => town % 3));

        string[] damageFrequency =
        [
            Table("'make'", 6),
            Table("'Use'", 2),
            Table("'power'", 5),
            Table("'value'", 1, 0.05),
            Table("'km'", 1, 0.01),
            Banded("'km'", "{}", 2),
            Table("'make', 'power'", 30),
            Table("'km', 'Use'", 2, 0.01),
            Table("'value', 'km'", 1, 0.001),
            Places(),
            Banded("'age'", "{'breaks': [21, 25.5, 40, 70]}", 6),
            Banded("'age', 'make'", "{'breaks': [30]}, {'level_rows': [0, 1, 1, 0, 2, 2]}", 9),
            Banded("'agent', 'value'", $"{{'level_rows': [{townRows}]}}, {{'breaks': [9000]}}", 6),
        ];
        string[] damageSeverity = [Table("'make'", 6), Places()];
        string injuryFrequency = Table("'make'", 6, 0.04);

        var tariff = Expect.Json<TariffMessage>(
            $$$"""
            {'format_version': 2, 'currency': 'EUR', 'coefficient': {'column': 'crm', 'base': 100},
             'commercial': {'fixed_expense': 25, 'commission': 0.12, 'minimum_premium': 420},
             'limits': {'max_increase': 0.15, 'max_decrease': 0.1, 'scale': 1.02},
             'rating': {
              'factors': [
               {'factor': {'column': 'make'}},
               {'factor': {'column': 'Use', 'fallback': 'other',
                           'groups': [{'name': 'other', 'levels': ['farm', 'taxi']}]},
                'levels': ['private', 'other']},
               {'factor': {'column': 'power', 'breaks': [5, 7.5, 20], 'missing': 'MISSING_OWN_LEVEL'},
                'levels': ['< 5', '[5, 7.5)', '[7.5, 20)', '>= 20', '(missing)'], 'empty_levels': ['>= 20'],
                'minimum': 3, 'maximum': 15},
               {'factor': {'column': 'value', 'transform': 'TRANSFORM_LOG'}, 'minimum': 1000, 'maximum': 50000},
               {'factor': {'column': 'km', 'transform': 'TRANSFORM_LINEAR', 'missing': 'MISSING_OWN_LEVEL'},
                'minimum': -1, 'maximum': 40, 'missing_stand_in': 12},
               {'factor': {'column': 'age', 'transform': 'TRANSFORM_SMOOTH', 'missing': 'MISSING_OWN_LEVEL'},
                'minimum': 18, 'maximum': 90, 'missing_stand_in': 45},
               {'factor': {'column': 'town', 'location': {'latitude': 'lat', 'longitude': 'lon'}},
                'levels': [{{{towns}}}]},
               {'factor': {'column': 'agent'}, 'levels': [{{{towns}}}]}],
              'perils': [
               {'peril': 'damage', 'components': [
                {'response': 'RESPONSE_FREQUENCY', 'link': 'LINK_LOG', 'intercept': -2.5,
                 'terms': [{{{string.Join(',', damageFrequency)}}}]},
                {'response': 'RESPONSE_SEVERITY', 'link': 'LINK_LOG', 'intercept': 7,
                 'terms': [{{{string.Join(',', damageSeverity)}}}]}]},
               {'peril': 'injury', 'components': [
                {'response': 'RESPONSE_FREQUENCY', 'link': 'LINK_LOG_ONE_PLUS', 'intercept': 0.02, 'floor': 0.005,
                 'terms': [{{{injuryFrequency}}}]},
                {'response': 'RESPONSE_SEVERITY', 'link': 'LINK_LOG', 'intercept': 8.5}]}]},
             'loadings': [
              {'peril': 'damage', 'steps': [
               {'kind': 'STEP_KIND_BALANCE', 'rate': 0.03}, {'kind': 'STEP_KIND_LARGE_LOSSES', 'rate': 0.1},
               {'kind': 'STEP_KIND_FREQUENCY_TREND', 'rate': 0.04}, {'kind': 'STEP_KIND_REINSURANCE', 'rate': 0.02},
               {'kind': 'STEP_KIND_SAFETY', 'rate': 0.05}, {'kind': 'STEP_KIND_INVESTMENT_INCOME', 'rate': -0.03},
               {'kind': 'STEP_KIND_EXPENSES', 'rate': 0.3}, {'kind': 'STEP_KIND_TAX', 'rate': 0.18}]},
              {'peril': 'injury', 'claims_balance': 1.07, 'steps': [
               {'kind': 'STEP_KIND_EXPENSES', 'rate': 0.2}, {'kind': 'STEP_KIND_TAX', 'rate': 0.33}]}]}
            """
        );
        tariff.Rating.Factors[0].Levels.Add(AwkwardLevels);
        return tariff;
    }
}
