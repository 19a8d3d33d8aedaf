using Grpc.Core;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>A synthetic policy for <see cref="SampleTariffs.EveryKind"/>. A null number is missing.</summary>
public sealed record SamplePolicy(int Id, string[] Levels, double?[] Numbers, double Crm, double? Current)
{
    public static readonly string[] LevelColumns = ["make", "Use", "town", "agent"];
    public static readonly string[] NumberColumns = ["power", "value", "km", "age", "lat", "lon"];

    /// <summary>Many lie on a break, outside the fitted range or at a new place, and some cannot be priced.</summary>
    public static SamplePolicy[] Book(int policies)
    {
        var random = new Random(7);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        T Mostly<T>(T usual, params T[] odd) => random.Next(25) > 0 ? usual : Any(odd);

        // Six digits, which a column of single precision still holds.
        double Between(double low, double high) => double.Parse($"{low + (high - low) * random.NextDouble():G6}");

        SamplePolicy Draw(int id) =>
            new(
                id,
                [
                    Mostly(Any(SampleTariffs.AwkwardLevels), "unheard of", "", " o'hara "),
                    Mostly(Any("private", "farm", "TAXI", "other"), "racing", ""),
                    $"{random.Next(120)}",
                    $"{random.Next(100)}",
                ],
                [
                    Mostly<double?>(Any(Between(3, 15), 5, 7.5), null, 19, 25),
                    Mostly<double?>(Any(Between(1000, 50000), 9000), null, 0, 1e5),
                    Mostly<double?>(Between(-1, 40), null, 1e-7, 60),
                    Mostly<double?>(Any(random.Next(18, 91), 25.5), null, 16),
                    Mostly<double?>(Any(Between(42, 51), 46), null, 95),
                    Between(-4, 8),
                ],
                Mostly(Any(50.0, 85, 100, 230), 4.9, 5, 1000, 1001),
                Any<double?>(null, Between(200, 1500))
            );

        return [.. Enumerable.Range(0, policies).Select(Draw)];
    }

    /// <summary>What <c>Quote</c> makes of each policy.</summary>
    public static async Task<List<Quotation>> Quotes(Clients clients, IEnumerable<QuoteRequest> requests)
    {
        using var call = clients.Tariffs().StreamQuotes();
        var reading = call.ResponseStream.ReadAllAsync().ToListAsync();
        foreach (var request in requests)
            await call.RequestStream.WriteAsync(request);
        await call.RequestStream.CompleteAsync();
        return await reading;
    }

    public QuoteRequest Request(string tariffId)
    {
        var request = new QuoteRequest { TariffId = tariffId, Coefficient = Crm / 100 };
        request.Values.Add(
            LevelColumns.Zip(Levels, (column, level) => new RiskValue { Column = column, Level = level })
        );
        request.Values.Add(
            NumberColumns.Zip(Numbers, (column, number) =>
                new RiskValue { Column = column, Number = number ?? double.NaN }
            )
        );
        if (Current is { } premium)
            request.CurrentPremium = premium;
        return request;
    }
}
