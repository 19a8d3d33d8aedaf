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
    private const int SmallestFile = 1 << 20;

    /// <summary>Whether a core would be idle for long enough, and no trace would show a study that nobody asked for.</summary>
    public static bool Pays(StudyFile file, Settings settings) =>
        file.Policies is not null
        && new FileInfo(file.Policies).Length >= SmallestFile
        && ComputePool.ThreadsOf(settings) > 1
        && !settings.Telemetry.Any();

    public static async Task RunAsync(Connection connection)
    {
        static ByteString Table(string header, int rows, Func<int, string> row) =>
            ByteString.CopyFromUtf8(string.Join('\n', Enumerable.Range(1, rows).Select(row).Prepend(header)));
        var roles = new PortfolioSpec
        {
            Policies = new() { Id = "id", Exposure = "years" },
            Claims = new() { PolicyId = "id", Amount = "cost" },
        };
        using var upload = connection.Portfolios.UploadPortfolio();
        await upload.RequestStream.WriteAsync(
            new()
            {
                Header = new()
                {
                    Spec = roles,
                    LevelColumns = { "zone" },
                    NumberColumns = { "age" },
                },
            }
        );
        await upload.RequestStream.WriteAsync(
            new() { PoliciesChunk = Table("id,years,zone,age", 200, i => $"{i},0.5,{i % 3},{20 + i % 7}") }
        );
        await upload.RequestStream.WriteAsync(
            new() { ClaimsChunk = Table("id,cost", 80, i => $"{1 + i * i % 200},{1_000 / Math.Pow(i, 0.3):F2}") }
        );
        await upload.RequestStream.CompleteAsync();

        var spec = new StudySpec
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
        var study = await connection.Studies.CreateStudyAsync(
            new CreateStudyRequest { Spec = spec, PortfolioId = (await upload).Id }
        );
        var request = new GetStudyRequest { StudyId = study.Id };
        using var watch = connection.Studies.WatchStudy(request);
        await watch.ResponseStream.ReadAllAsync().LastAsync();
        Report.Render(
            await connection.Studies.GetStudyResultAsync(request),
            new RunRecord(new Study(study) { Spec = spec }, [], null)
        );
    }
}
