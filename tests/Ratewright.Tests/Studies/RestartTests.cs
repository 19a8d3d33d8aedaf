using System.Diagnostics;
using Google.Protobuf;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

public class RestartTests
{
    [Fact]
    public async Task The_embedded_server_resumes_its_studies_after_being_killed()
    {
        using var scratch = new Scratch();
        string id = "";
        await Serving(scratch.Folder, async clients =>
        {
            Assert.Contains(
                "in use by another server",
                Repo.Cli("serve", "--port", "0", "--data", scratch.Folder).Error
            );
            id = await clients.Submit(LocalSystem.Study, (await clients.Upload(LocalSystem.Book)).Id);
            await clients.Until(id, study => study.Steps[^1].State == StepState.Running);
        });
        await Serving(scratch.Folder, async clients =>
        {
            Assert.True((await clients.Result(id)).Equals(await clients.Run(LocalSystem.Study, LocalSystem.Book)));
            Assert.Equal(
                (StudyState.Succeeded, 2),
                await clients.Study(id) is var study ? (study.State, study.Steps[^1].Attempts) : default
            );
        });
    }

    [Theory]
    [InlineData("format-1", false)]
    [InlineData("format-2", true)]
    [InlineData("format-3", false)]
    public async Task A_stored_database_portfolio_and_tariff_open_whole(string format, bool isAutomatic)
    {
        using var scratch = CopyOfStored(format);
        var expected = JsonParser.Default.Parse<StudyResult>(File.ReadAllText(scratch["result.json"]));

        // The stored study of a ledger gave all rows of a year one offset, which understates a growing segment's
        // frequency. Its severities and its total must come out the same.
        ComponentFit[] ToCompare(StudyResult result) =>
            [
                .. result
                    .Tariff.Models[0]
                    .Components.Where(fit => format != "format-3" || fit.Response != Response.Frequency),
            ];

        await Serving(scratch.Folder, async clients =>
        {
            var study = await clients.Study(Assert.Single((await clients.Studies.ListStudiesAsync(new())).Studies).Id);
            Assert.Equal(expected, await clients.Result(study.Id));
            var quote = await clients
                .Get<TariffService.TariffServiceClient>()
                .QuoteAsync(new QuoteRequest(study.Spec.Tariff.Quotes[0]) { TariffId = study.TariffId });
            Expect.Close(expected.Tariff.Quotes[0].Premium, quote.Premium, 1e-12);
            var again = await clients.Result(await clients.Submit(study.Spec.ToString(), study.PortfolioId));
            var (before, now) = (ToCompare(expected), ToCompare(again));
            Expect.Close(expected.Tariff.Loaded.MeanPurePremium, again.Tariff.Loaded.MeanPurePremium);
            Expect.Close(before.Select(fit => fit.NullDeviance), now.Select(fit => fit.NullDeviance));

            // An automatic model may fit better in a later release, and any other must fit the same.
            if (isAutomatic)
                Assert.All(before.Zip(now), fits => Assert.True(fits.Second.Deviance <= fits.First.Deviance));
            else
                Expect.Close(before.Select(fit => fit.Deviance), now.Select(fit => fit.Deviance));
        });
        Assert.Contains(
            "priced",
            Repo.Cli("quote", scratch.Folder, scratch.Write("new.csv", "zone,age,power,covers\nnorth,30,90,liability"))
                .Succeeded()
                .Error
        );
    }

    [Theory]
    [InlineData("format-2")]
    [InlineData("format-3")]
    public async Task A_stored_publication_keeps_its_history_and_its_price(string format)
    {
        using var scratch = CopyOfStored(format);
        var expected = JsonParser.Default.Parse<StudyResult>(File.ReadAllText(scratch["result.json"]));
        await Serving(scratch.Folder, async clients =>
        {
            var history = await clients
                .Get<PublishingService.PublishingServiceClient>()
                .ListTariffVersionsAsync(new ListTariffVersionsRequest { Name = "motor" });
            Assert.Equal("First tariff", Assert.Single(history.Versions).Published.Reason);

            var study = await clients.Study(Assert.Single((await clients.Studies.ListStudiesAsync(new())).Studies).Id);
            var quote = await clients
                .Get<TariffService.TariffServiceClient>()
                .QuoteAsync(new QuoteRequest(study.Spec.Tariff.Quotes[0]) { TariffName = "motor" });
            Expect.Close(expected.Tariff.Quotes[0].Premium, quote.Premium, 1e-12);
        });
    }

    /// <summary>
    /// Each folder holds a synthetic portfolio, its tariff and its study as a release stored them. It is never
    /// regenerated.
    /// </summary>
    private static Scratch CopyOfStored(string format)
    {
        var scratch = new Scratch();
        string stored = Repo.At($"tests/Stored/{format}");
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = scratch[Path.GetRelativePath(stored, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return scratch;
    }

    /// <summary>Runs <c>ratewright serve</c> for the length of some work, and then kills it.</summary>
    private static async Task Serving(string folder, Func<Clients, Task> work)
    {
        using Process server = Repo.Start(["dotnet", Repo.Program("Cli"), "serve", "--port", "0", "--data", folder]);
        var log = server.StandardError.ReadToEndAsync();
        try
        {
            await work(
                new Clients(
                    (
                        await server.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await log)
                    ).Split()[1]
                )
            );
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }
}
