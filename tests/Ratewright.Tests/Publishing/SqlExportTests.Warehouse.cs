using System.Data.Common;
using Ratewright.Reporting;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.CoverTariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

// The column types that warehouses have, and tariffs of format 3, against prices worked out by hand.
public abstract partial class SqlExportTests
{
    /// <summary>Levels that a database's settings, or its shell, could take for something else.</summary>
    protected static readonly string[] RiskyLevels =
    [
        "ends in\\",
        "a\\'; --",
        "tab\\t",
        "one\r\ntwo",
        "one\ntwo",
        "x;\n.print hello\ngo\n/\n\n# y",
    ];

    [Theory]
    [InlineData("REAL")]
    [InlineData("DOUBLE PRECISION")]
    [InlineData("NUMERIC(10, 2)")]
    [InlineData("NUMERIC(38, 18)")]
    [InlineData("VARCHAR(20)")]
    [InlineData("CHAR(8)")]
    public async Task A_number_on_a_break_is_in_the_band_above_it(string type)
    {
        var tariff = ByOneFactor("'breaks': [1.14, 1.4, 2.3]", "< 1.14", "[1.14, 1.4)", "[1.4, 2.3)", ">= 2.3");

        var prices = await Priced(tariff, $"x {type}", "'1.13'", "'1.14'", "'1.39'", "'1.4'", "'2.3'", "NULL");

        prices.Has("annual_premium", 100, 200, 200, 300, 400, null);
    }

    [Fact]
    public async Task A_double_just_under_a_break_is_in_the_band_below_it()
    {
        var tariff = ByOneFactor("'breaks': [0.8]", "< 0.8", ">= 0.8");

        var prices = await Priced(tariff, "x DOUBLE PRECISION", "7999999999999999E-16", "8E-1");

        prices.Has("annual_premium", 100, 200);
    }

    [Theory]
    [InlineData("NUMERIC(10, 2)", "3|1.5|100", "3|1.5|100")]
    [InlineData("REAL", "0.1|1.40|1000000", "0.1|1.4|1000000")]
    [InlineData("DOUBLE PRECISION", "3.0|-2", "3|-2")]
    [InlineData("SMALLINT", "01|02|2A", "1|2")]
    [InlineData("BIGINT", "9007199254740992|9007199254740993", "9007199254740992|9007199254740993")]
    [InlineData("BOOLEAN", "TRUE|FALSE", "TRUE|FALSE")]
    [InlineData("BOOLEAN", "1|0", "TRUE|FALSE")]
    [InlineData("BOOLEAN", "Y|N", "TRUE|FALSE")]
    [InlineData("INTEGER", "Yes|No", "1|0")]
    [InlineData("CHAR(12)", "Diesel|Île-de-Ré", "'DIESEL'|'Île-de-Ré'")]
    [InlineData("TEXT", "1.1|1.10|20", "'1.1'|'1.10'|'20.0'")]
    [InlineData("DATE", "2024-01-31", "'2024-01-31'")]
    public async Task A_level_matches_in_whatever_type_its_column_has(string type, string levels, string cells)
    {
        var prices = await Priced(ByOneFactor("", levels.Split('|')), $"x {type}", cells.Split('|'));

        prices.Has("annual_premium", [.. cells.Split('|').Select((_, place) => (double?)100 * (place + 1))]);
    }

    [Theory]
    [InlineData("1.1|1.10", "'1.100'")]
    [InlineData("20", "'2E1'")]
    [InlineData("N|S", "'0'")]
    [InlineData("9007199254740992", "'9007199254740993'")]
    public async Task A_cell_that_may_mean_something_else_matches_no_level(string levels, string cell)
    {
        var prices = await Priced(ByOneFactor("", levels.Split('|')), "x TEXT", cell);

        Assert.Equal(["the fit never saw this level of 'x'"], prices["refusal"]);
    }

    [Fact]
    public async Task Columns_created_without_quotes_are_found_in_small_letters()
    {
        var export = new SqlExport { Ids = ["ID"], LowerCaseNames = true };

        var prices = await Priced(RateBook(), export, "Zone TEXT, Age INTEGER, Fuel TEXT", "'Town', 40, 'diesel'");

        prices.Has("annual_premium", 379.5);
    }

    [Fact]
    public async Task Covers_follow_the_rule_of_the_study()
    {
        var prices = await Priced(
            ThreeCovers(),
            """ "Formula" TEXT, "Excess" TEXT, "Front" NUMERIC(8, 2), "Side" TEXT""",
            "'FULL', 'low', 0, NULL",
            "'Basic', NULL, NULL, ''",
            "NULL, NULL, 0, '12.5'",
            "'Full', NULL, 0, NULL",
            "'Basic', NULL, 0, 'some'"
        );

        // The third has (120 + 24 + 40) / 0.8 = 230 before tax.
        prices.Has("annual_premium", 791.375, 266, 230 * (120 * 1.33 + 24 * 1.18) / 144, null, null);
        prices.Has("annual_pure_premium", 400, 100, 120, null, null);
        prices.Has("annual_premium_own damage", 575.25, null, null, null, null);
        prices.Has("annual_premium_glass", null, null, 230 * 24 * 1.18 / 144, null, null);
        prices.Has("annual_pure_premium_liability", 100, 100, 100, null, null);
        Assert.Equal("'Side' is not a number", prices["refusal"][4]);
    }

    [Fact]
    public async Task A_cover_may_be_held_within_a_range_of_numbers_and_of_dates()
    {
        var tariff = ThreeCovers();
        tariff.Covers.Clear();
        tariff.MergeFrom(
            Expect.Json<TariffMessage>(
                """
                {'covers': [{'peril': 'liability', 'where': [{'column': 'x', 'except': ['TRUE']}]},
                            {'peril': 'own damage', 'where': [{'column': 'y', 'min': '1.4', 'max': '5'}]},
                            {'peril': 'glass', 'where': [{'column': 'z', 'max': '2024-01-31'}]}]}
                """
            )
        );

        var prices = await Priced(
            tariff,
            """x BOOLEAN, y REAL, z TIMESTAMP, "Excess" TEXT""",
            "FALSE, 1.4, '2024-01-31 18:00:00', 'low'",
            "NULL, 5.1, '2024-02-01 00:00:00', 'low'",
            "TRUE, 5, NULL, 'low'",
            "TRUE, NULL, NULL, 'low'"
        );

        prices.Has("annual_pure_premium", 420, 100, 300, null);
        Assert.Equal("the policy has no cover", prices["refusal"][3]);
    }

    [Fact]
    public async Task Covers_may_be_listed_in_a_column()
    {
        var prices = await Priced(
            ThreeCovers(),
            new SqlExport { Keep = ["id"], Covers = "covers" },
            """covers TEXT, "Excess" TEXT""",
            "'Own Damage ; liability', 'low'",
            "'liability', NULL",
            "'own damage,glass', 'high'",
            "NULL, 'low'",
            "'liability+theft', 'low'"
        );

        prices.Has("annual_premium", 791.375, 266, 440 * 1.18, null, null);
        Assert.Equal(
            ["the policy has no cover", "'covers' names a cover that the tariff lacks"],
            prices["refusal"].Skip(3)
        );
    }

    [Fact]
    public async Task A_rate_book_is_priced_referred_and_declined_under_every_setting_for_renewals()
    {
        var tariff = RateBook();
        tariff.Commercial.Profit = 0.2;
        tariff.Limits = EveryRenewalSetting();

        var prices = await Priced(
            tariff,
            new SqlExport { Keep = ["id"], CurrentPremium = "paid" },
            """ "Zone" TEXT, "Age" INTEGER, "Fuel" TEXT, paid REAL""",
            "'Town', 40, 'diesel', NULL",
            "'Town', 40, 'diesel', 200",
            "'Town', 40, 'diesel', 900",
            "'Island', 85, 'gas', NULL",
            "'City', 20, 'diesel', NULL",
            "'Town', 17, 'diesel', NULL"
        );

        const double Town = 345 / 0.8 * 1.1 * 1.1;
        prices.Has("annual_premium", Town, 250 * 1.1, Town, (310 * 1.2 * 1.25 + 35) / 0.8 * 1.1 * 1.1, null, null);
        prices.Has("annual_pure_premium", 242, 242, 242, null, null, null);
        Assert.Equal(["", "", "", "referred no_pure_premium", "", ""], prices["warnings"]);
        Assert.Equal(
            ["the rate book declines Zone = City × Age in [18, 21) (theft)", "the rate book has no rate for Age < 18"],
            prices["refusal"].Skip(4)
        );
    }

    [Fact]
    public async Task Without_its_model_a_rate_book_needs_only_its_own_factors()
    {
        var export = new SqlExport { Keep = ["id"], WithoutModel = true };

        var prices = await Priced(RateBook(), export, """ "Zone" TEXT, "Age" INTEGER""", "'Town', 40");

        prices.Has("annual_premium", 379.5);
        Assert.Equal(("", ""), (prices["annual_pure_premium"][0], prices["warnings"][0]));
    }

    /// <summary>A tariff on the column x, whose levels cost 100, 200 and so on.</summary>
    protected static TariffMessage ByOneFactor(string settings, params string[] levels)
    {
        var tariff = SampleTariffs.Flat(100);
        var factor = Expect.Json<Factor>($"{{{settings}}}");
        factor.Column = "x";
        tariff.Rating.Factors.Add(new RatingFactor { Factor = factor, Levels = { levels } });
        var table = new CoefficientTable { Coefficients = { levels.Select((_, place) => Math.Log(place + 1)) } };
        tariff.Rating.Perils[0].Components[0].Terms.Add(new Term { Factors = { "x" }, Table = table });
        return tariff;
    }

    /// <summary>A query's whole result.</summary>
    protected static PriceTable Query(DbConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        var columns = Enumerable.Range(0, reader.FieldCount).ToArray();
        static string Line(IEnumerable<object> cells) =>
            string.Join(',', cells.Select(cell => $"\"{$"{cell}".Replace("\"", "\"\"")}\""));
        List<string> lines = [string.Join(',', columns.Select(reader.GetName))];
        while (reader.Read())
            lines.Add(Line(columns.Select(reader.GetValue)));
        return new PriceTable(string.Join('\n', lines));
    }

    /// <summary>A table of policies with these columns, after an id.</summary>
    protected async Task<DbConnection> TableOf(string columns, params string[] rows)
    {
        var database = Connect();
        await database.OpenAsync();
        Execute(database, $"CREATE TEMPORARY TABLE policies (id INTEGER PRIMARY KEY, {columns})");
        foreach (var (id, row) in rows.Index())
            Execute(database, $"INSERT INTO policies VALUES ({id}, {row})");
        return database;
    }

    private Task<PriceTable> Priced(TariffMessage tariff, string columns, params string[] rows) =>
        Priced(tariff, new SqlExport { Keep = ["id"] }, columns, rows);

    private async Task<PriceTable> Priced(TariffMessage tariff, SqlExport export, string columns, params string[] rows)
    {
        await using var database = await TableOf(columns, rows);
        return Query(database, $"{TariffSql.Write(tariff, export)} ORDER BY 1");
    }
}
