using System.CommandLine;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

internal static class QuoteCommand
{
    private static readonly string[] Columns =
    [
        "id",
        "exposure",
        "pure_premium",
        "premium",
        "annual_pure_premium",
        "annual_premium",
        "warnings",
        "refusal",
    ];

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The output folder of a study that built a tariff." };
        var policies = new Argument<string>("POLICIES")
        {
            Description =
                "A table with the tariff's factors. The study's id and exposure columns are used if it has them.",
        };
        var output = new Option<string>("--out")
        {
            HelpName = "FILE",
            Description = "Write the CSV here, and not to standard output.",
        };
        var explain = new Option<bool>("--explain") { Description = "Add each annual premium's steps." };
        var server = Connection.ServerOption("Quote on this tariff service, which must hold the tariff.");
        var format = new FormatOptions();
        return format
            .AddTo(
                new Command(
                    "quote",
                    "Price a file of policies with a finished study's tariff. A refused policy gets its reason, and makes the exit code 2."
                )
                {
                    folder,
                    policies,
                    output,
                    explain,
                    server,
                }
            )
            .Does(
                [
                    "quote out/demo out/demo/policies.csv --out prices.csv",
                    "quote out/mine renewals.xlsx --sheet Fleet --explain",
                ],
                async (parsed, settings, cancellation) =>
                {
                    var (tariff, columns) = Load(parsed.GetRequiredValue(folder));
                    var calculation = new Calculation(settings.Limits, null, cancellation);
                    if (parsed.GetValue(output) is { } wanted)
                        Prepare(wanted);
                    var file = format.Read(format.Given(parsed), settled => new PolicyFile(
                        parsed.GetRequiredValue(policies),
                        settled,
                        tariff,
                        columns,
                        calculation
                    ));
                    await using var connection = await Connection.OpenAsync(parsed.GetValue(server), settings);
                    if (parsed.GetValue(server) is null)
                        await connection.Tariffs.CreateTariffAsync(
                            new CreateTariffRequest { Tariff = tariff },
                            cancellationToken: cancellation
                        );

                    // Prices appear whole or not at all.
                    await using var prices = Spool.Create();
                    int refused = await PriceAsync(
                        connection.Tariffs,
                        file,
                        parsed.GetValue(explain),
                        prices,
                        calculation,
                        cancellation
                    );
                    await using var target = parsed.GetValue(output) is { } path
                        ? File.Create(path)
                        : Console.OpenStandardOutput();
                    prices.Position = 0;
                    await prices.CopyToAsync(target, CancellationToken.None);
                    return refused > 0 ? CommandLine.BadInput : 0;
                }
            );
    }

    /// <summary>Prices may replace earlier prices, and no other file.</summary>
    private static void Prepare(string output)
    {
        Require.That(output.Length > 0 && !Directory.Exists(output), "--out", "must name a file, and not a folder");
        Require.That(
            new FileInfo(output) is not { Exists: true, Length: > 0 }
                || File.ReadLines(output).First().StartsWith(string.Join(',', Columns), StringComparison.Ordinal),
            "--out",
            $"{output} exists and holds something other than prices, so it is left as it is"
        );
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!);
    }

    private static (Tariff.V1.Tariff Tariff, PolicyTable Columns) Load(string folder)
    {
        string path = StudyFile.Existing(Path.Combine(folder, "result.json"));
        try
        {
            var tariff = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true))
                .Parse<StudyResult>(File.ReadAllText(path))
                .Tariff?.Loaded?.Tariff;
            return (
                tariff
                    ?? throw new InputException(
                        "",
                        $"{path} holds no tariff: its study needs a tariff section, claim amounts and a model that converges"
                    ),
                RunRecord.ReadSpec(folder)?.Portfolio?.Policies ?? new PolicyTable()
            );
        }
        catch (Exception failure) when (failure is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException("", $"{path} is no study result: {failure.Message}");
        }
    }

    /// <returns>The policies refused.</returns>
    private static async Task<int> PriceAsync(
        TariffService.TariffServiceClient tariffs,
        PolicyFile file,
        bool explain,
        Stream prices,
        Calculation calculation,
        CancellationToken cancellation
    )
    {
        using var call = tariffs.StreamQuotes(cancellationToken: cancellation);
        call.RequestStream.WriteOptions = new WriteOptions(WriteFlags.BufferHint);
        var sending = Task.Run(
            async () =>
            {
                for (int row = 0; row < file.Rows; row++)
                    await call.RequestStream.WriteAsync(file.Request(row, brief: !explain), cancellation);
                await call.RequestStream.CompleteAsync();
            },
            cancellation
        );

        string[] explanation = explain ? ["explanation"] : [];
        using var csv = new Csv(prices, [.. Columns, .. explanation, "expected_claims"]);
        var doubts = calculation.Warnings.ToDictionary(warning => (warning.Code, warning.Message), _ => 0);
        int done = 0,
            refused = 0;
        await foreach (var quote in call.ResponseStream.ReadAllAsync(cancellation))
        {
            double years = file.Exposure(done);
            string refusal = double.IsNaN(years) ? "the exposure is missing" : quote.Refusal;
            object? Price(double amount) => refusal.Length > 0 ? null : amount;
            csv.Write([
                file.Id(done),
                Price(years),
                Price(quote.PurePremium * years),
                Price(quote.Premium * years),
                Price(quote.PurePremium),
                Price(quote.Premium),
                string.Join(' ', quote.Warnings.Select(warning => warning.Code)),
                refusal,
                .. explain ? [Explain(quote)] : Array.Empty<object>(),
                quote.HasExpectedClaims ? Price(quote.ExpectedClaims * years) : null,
            ]);
            foreach (var warning in quote.Warnings)
                doubts[(warning.Code, warning.Message)] = doubts.GetValueOrDefault((warning.Code, warning.Message)) + 1;
            if (refusal.Length > 0 && ++refused <= 5)
                Terminal.Error($"{file.Place(done)}: {refusal}");
            done++;
        }

        await sending;
        foreach (var ((code, message), policies) in doubts)
            Terminal.Note($"warning [{code}] {message}{(policies > 0 ? $" ({policies:N0} policies)" : "")}");
        Terminal.Note($"{done - refused:N0} policies priced{(refused > 0 ? $", {refused:N0} refused" : "")}.");
        return refused;
    }

    private static string Explain(Quotation quote) =>
        string.Join(
            " + ",
            quote.Perils.Select(peril =>
                $"{peril.Peril}: {string.Join(" × ", peril.Steps.Select(step => $"{step.Multiplier:G6} [{(step.Label.Length > 0 ? step.Label : Words.Of(step.Kind))}]"))}"
            )
        );
}
