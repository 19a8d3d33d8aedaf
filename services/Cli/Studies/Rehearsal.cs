using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>A tiny synthetic study whose result is thrown away.</summary>
/// <remarks>
/// Reading a large file keeps one core busy. Run on another meanwhile, this loads and compiles the code that the real study will need.
/// </remarks>
internal static class Rehearsal
{
    private const int FewestBytes = 1 << 20;
    private const int Policies = 200;
    private const int Claims = 80;

    /// <summary>Whether a core would be idle for long enough, and no trace would show a study that nobody asked for.</summary>
    public static bool Pays(StudyFile file, Settings settings)
    {
        bool readsForLong = file.Policies.Sum(part => part.Bytes) >= FewestBytes;
        bool hasSpareCore = ComputePool.ThreadsOf(settings) > 1;
        bool isTraced = settings.Telemetry.Any();
        return readsForLong && hasSpareCore && !isTraced;
    }

    public static async Task RunAsync(Connection connection)
    {
        var spec = Spec();
        string portfolioId = await UploadAsync(connection);
        var creation = new CreateStudyRequest { Spec = spec, PortfolioId = portfolioId };
        var study = await connection.Studies.CreateStudyAsync(creation);

        var request = new GetStudyRequest { StudyId = study.Id };
        using var watch = connection.Studies.WatchStudy(request);
        await watch.ResponseStream.ReadAllAsync().LastAsync();
        var result = await connection.Studies.GetStudyResultAsync(request);
        study.Spec = spec;
        Report.Render(result, new RunRecord(study, [], null));
    }

    private static StudySpec Spec() =>
        new()
        {
            Factors =
            {
                new Tariff.V1.Factor { Column = "zone" },
                new Tariff.V1.Factor { Column = "age", Transform = Tariff.V1.Transform.Log },
            },
            Frequency = new(),
            LargeLosses = new()
            {
                Cap = 800,
                Inliers = new() { Classes = { "zone" } },
            },
            Tariff = new(),
            Experience = new(),
        };

    /// <returns>The portfolio's id.</returns>
    private static async Task<string> UploadAsync(Connection connection)
    {
        var header = new UploadHeader
        {
            Spec = new PortfolioSpec
            {
                Policies = new() { Id = "id", Exposure = "years" },
                Claims = new() { PolicyId = "id", Amount = "cost" },
            },
            LevelColumns = { "zone" },
            NumberColumns = { "age" },
        };
        var policies = Table("id,years,zone,age", Policies, row => $"{row},0.5,{row % 3},{20 + row % 7}");
        var claims = Table("id,cost", Claims, row => $"{1 + row * row % Policies},{1_000 / Math.Pow(row, 0.3):F2}");

        using var upload = connection.Portfolios.UploadPortfolio();
        await upload.RequestStream.WriteAsync(new() { Header = header });
        await upload.RequestStream.WriteAsync(new() { PoliciesChunk = policies });
        await upload.RequestStream.WriteAsync(new() { ClaimsChunk = claims });
        await upload.RequestStream.CompleteAsync();
        var portfolio = await upload;
        return portfolio.Id;
    }

    private static ByteString Table(string header, int rows, Func<int, string> lineOf)
    {
        var lines = Enumerable.Range(1, rows).Select(lineOf).Prepend(header);
        return ByteString.CopyFromUtf8(string.Join('\n', lines));
    }
}
