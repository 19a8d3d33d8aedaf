using Dapper;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Ratewright.Studies.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>The commands that publish, compare, export and quote tariffs.</summary>
public sealed class TariffCommandTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_fitted_tariff_is_published_compared_exported_quoted_and_rolled_back()
    {
        string book = Books.Synthetic(1_000);
        string policies = _scratch.Write("policies.csv", book);
        const string Factors = "'factors': [{'column': 'zone'}, {'column': 'age', 'breaks': [30, 60]}]";
        string old = Folder("old", await shared.Server.Clients.Run($"{{{Factors}, 'tariff': {{}}}}", book));
        string next = Folder(
            "new",
            await shared.Server.Clients.Run($"{{{Factors}, 'tariff': {{'loadings': {{'expenses': 0.08}}}}}}", book)
        );

        OnServer("tariff", "publish", "motor", old);
        Assert.Contains(
            "Version 2 of motor is in force",
            OnServer("tariff", "publish", "motor", next, "--reason", "Dearer garages").Output
        );
        string diff = OnServer("tariff", "diff", "motor@1", "motor", policies, "--out", _scratch["changes.csv"]).Output;
        Assert.Matches(@"loadings +expenses +none +0\.08", diff);
        Assert.Matches(@"up 5% to 10% +1,000 .* \+8\.00%", diff);
        Assert.Contains("1 of ", diff);

        var quoted = Column(OnServer("quote", "motor", policies).Output, "annual_premium");
        Assert.Equal(quoted, Column(File.ReadAllText(_scratch["changes.csv"]), "new_annual_premium"));
        Expect.Close(quoted, OnSqlite(OnServer("tariff", "export", "motor").Output, book), 1e-12);

        OnServer("tariff", "rollback", "motor", "--author", "Pricing");
        string history = OnServer("tariff", "history", "motor").Output;
        Assert.Matches(
            @"3 +in force .* Pricing \(anonymous\) +Rollback to version 1\n2 +superseded .* Dearer garages",
            history
        );
        Assert.Matches(@"motor +3 ", OnServer("tariff", "list").Output);
    }

    [Fact]
    public void A_published_folder_prices_dates_of_birth_and_is_monitored_by_its_id_with_its_mix()
    {
        // Under 30 a year costs 300, and otherwise 100. Power tells nothing, and some rows lack it.
        const string Year = "2023-01-01,2023-12-31";
        var rows =
            from driver in new[] { (Born: "1993-06-01", Cost: 300), (Born: "1992-06-01", Cost: 100) }
            from power in new[] { "4", "9", "" }
            from spread in new[] { -10, 10 }
            select $"{Year},{driver.Born},{power},1,{driver.Cost + spread}";
        _scratch.Write("book.csv", string.Join('\n', rows.Prepend("Start,End,Born,Power,Claims,Cost")));
        const string Portfolio = """
            portfolio:
              policies: {file: book.csv, start_date: Start, end_date: End, claim_count: Claims, claim_amount: Cost}

            """;
        const string Rating = """
            factors: [{column: Born, age: true, breaks: [30]}, {column: Power, breaks: [6], missing: own_level}]
            tariff: {}
            """;
        Repo.Cli("study", "run", _scratch.Write("fit.yaml", Portfolio + Rating), "--out", _scratch["fit"]).Succeeded();
        string id = OnServer("tariff", "publish", "by-age", _scratch["fit"]).Output.Split("Tariff: ")[1].Trim();

        string renewals = _scratch.Write(
            "renewals.csv",
            "From,To,Born,Power\n2025-03-01,2025-05-12,1995-03-02,4\n2025-03-01,2026-02-28,1995-03-01,"
        );
        Expect.Close(
            [300, 100],
            Column(OnServer("quote", "by-age", renewals, "--start-date", "From").Output, "premium"),
            1e-6
        );
        var forTerms = OnServer("quote", "by-age", renewals, "--start-date", "From", "--end-date", "To");
        Expect.Close([60, 100], Column(forTerms.Output, "premium"), 1e-6);

        string watch = _scratch.Write("watch.yaml", $"{Portfolio}monitoring: {{tariff_id: \"{id}\"}}");
        OnServer("study", "run", watch, "--out", _scratch["watch"]);
        var monitoring = _scratch.Result("watch").Monitoring;
        Expect.Close(1, monitoring.Overall.CostRatio, 1e-6);
        Assert.Equal(0, monitoring.UnpricedRows);
        Assert.Equal(["Born", "Power"], monitoring.Shifts.Select(shift => shift.Factor).Order());
    }

    [Fact]
    public async Task A_file_of_several_batches_keeps_its_order_and_gets_the_prices_of_single_quotes()
    {
        var tariff = await shared.Server.Clients.Store(EveryKind());
        var sample = SamplePolicy.Book(700);
        var quotes = await SamplePolicy.Quotes(
            shared.Server.Clients,
            sample.Select(policy => policy.Request(tariff.Id))
        );
        const int Rows = 45_000;
        string Line(int row)
        {
            var policy = sample[row % sample.Length];
            var levels = policy.Levels.Select(level => $"\"{level.Replace("\"", "\"\"")}\"");
            string numbers = string.Join(',', policy.Numbers);
            return $"P{row},{string.Join(',', levels)},{numbers},{policy.Crm},{policy.Current}\n";
        }

        string header = string.Join(
            ',',
            ["ref", .. SamplePolicy.LevelColumns, .. SamplePolicy.NumberColumns, "crm", "paid\n"]
        );
        string policies = _scratch.Write(
            "policies.csv",
            header + string.Concat(Enumerable.Range(0, Rows).Select(Line))
        );
        var result = new StudyResult { Tariff = new() { Loaded = new() { Tariff = tariff } } };

        var ran = Repo.Cli("quote", Folder("out", result), policies, "--id", "ref", "--current-premium", "paid");

        Assert.Equal(2, ran.Code);
        var lines = ran.Output.Split('\n')[1..^1].Select(line => line.Split(',')).ToArray();
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => $"P{row}"), lines.Select(cells => cells[0]));
        var expected = Enumerable.Range(0, Rows).Select(row => quotes[row % sample.Length]);
        Assert.Equal(
            expected.Select(quote => quote.Refusal.Length > 0 ? "" : $"{quote.Premium}"),
            lines.Select(cells => cells[5])
        );
    }

    private static double[] Column(string csv, string name) => new PriceTable(csv).Figures(name);

    private static List<double> OnSqlite(string query, string book)
    {
        using var database = new SqliteConnection("Data Source=:memory:");
        database.Open();
        var rows = book.Trim().Split('\n').Skip(1).Select(line => line.Split(','));
        database.Execute("CREATE TABLE policies (zone TEXT, age INTEGER)");
        database.Execute(
            "INSERT INTO policies VALUES (@Zone, @Age)",
            rows.Select(cells => new { Zone = cells[3], Age = cells[5] })
        );
        return database.Query<double>($"SELECT annual_premium FROM ({query})").AsList();
    }

    private Ran OnServer(params string[] arguments) =>
        Repo.Cli([.. arguments, "--server", shared.Server.Grpc]).Succeeded();

    private string Folder(string name, StudyResult result)
    {
        Directory.CreateDirectory(_scratch[name]);
        _scratch.Write($"{name}/result.json", JsonFormatter.Default.Format(result));
        return _scratch[name];
    }
}
