using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>Stores that are damaged, unreadable, full or read-only.</summary>
public sealed class DamageTests : IDisposable
{
    private const string Study = "{'factors': [{'column': 'zone'}], 'tariff': {}, 'experience': {}}";

    private static readonly string Book = Books.Synthetic(500);

    private readonly Scratch _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task A_flipped_bit_in_a_portfolio_is_data_loss_until_it_is_uploaded_again()
    {
        string id;
        Studies.V1.StudyResult expected;
        await using (var first = await Server.Start([], _data.Folder))
        {
            id = (await first.Clients.Upload(Book)).Id;
            expected = await first.Clients.Result(await first.Clients.Submit(Study, id));
        }

        FlipOneBit(Blob(BlobKeys.Portfolio(id)));
        await using var server = await Server.Start([], _data.Folder);
        var failure = (await server.Clients.Result(await server.Clients.Submit(Study, id))).Failures[0];
        Assert.Equal("DATA_LOSS", failure.Code);
        Assert.Contains(BlobKeys.Portfolio(id), failure.Message);

        Assert.Equal(expected, await server.Clients.Run(Study, Book));
        Assert.Contains("Faults: 0.", Verify(_data.Folder).Succeeded().Output);
    }

    [Fact]
    public async Task Verify_names_every_damaged_or_missing_file_and_a_backup_restores_the_whole_folder()
    {
        var quote = new QuoteRequest
        {
            TariffName = "motor",
            Values =
            {
                new RiskValue { Column = "zone", Level = "Z1" },
            },
        };
        Quotation quoted;
        string study;
        Studies.V1.StudyResult result;
        string[] blobs;
        await using (var server = await Server.Start([], _data.Folder))
        {
            study = await server.Clients.Submit(Study, (await server.Clients.Upload(Book)).Id);
            result = await server.Clients.Result(study);
            var publish = new PublishTariffRequest
            {
                Name = "motor",
                TariffId = result.Tariff.Loaded.Tariff.Id,
                Reason = "first",
            };
            await server.Clients.Get<PublishingService.PublishingServiceClient>().PublishTariffAsync(publish);
            quoted = await server.Clients.Get<TariffService.TariffServiceClient>().QuoteAsync(quote);
            blobs = server.Blobs;
        }

        using var backup = new Scratch();
        Repo.Run(["cp", "-a", $"{_data.Folder}/.", backup.Folder]).Succeeded();
        Assert.True(
            blobs.Length >= 5,
            "a portfolio, its fitted values, a tariff, its published copy and the catalogue"
        );
        string[] files = Directory.GetFiles(backup.Folder);
        var whole = Verify(backup.Folder).Succeeded();
        Assert.Equal(files, Directory.GetFiles(backup.Folder));
        Assert.Equal(($"Whole files: {blobs.Length}. Faults: 0.", ""), (whole.Output.Trim(), whole.Error));

        Array.ForEach(blobs, FlipOneBit);
        var damaged = Verify(_data.Folder);
        Assert.Equal(1, damaged.Code);
        Assert.All(blobs, blob => Assert.Contains($"damaged: {Path.GetRelativePath(Blob(""), blob)} ", damaged.Output));

        Directory.Delete(Blob("portfolios"), recursive: true);
        Directory.Delete(Blob("published/tariffs"), recursive: true);
        File.Copy(backup[$"blobs/{CatalogueBlob.Key}"], Blob(CatalogueBlob.Key), overwrite: true);
        Assert.Matches("missing: published/tariffs/(?s:.*)missing: portfolios/", Verify(_data.Folder).Output);
        File.WriteAllText(_data["studies.db"], "not a database");
        Assert.Contains("unreadable: the database", Verify(_data.Folder).Output);
        Assert.Equal(2, Verify(_data["elsewhere"]).Code);

        await using var restored = await Server.Start([], backup.Folder);
        Assert.Equal(result, await restored.Clients.Result(study));
        string portfolio = (await restored.Clients.Study(study)).PortfolioId;
        Assert.Equal(result, await restored.Clients.Result(await restored.Clients.Submit(Study, portfolio)));

        Assert.Equal(quoted, await restored.Clients.Get<TariffService.TariffServiceClient>().QuoteAsync(quote));
    }

    [Fact]
    public async Task An_error_of_the_disk_or_a_lost_volume_does_not_read_as_an_absent_file()
    {
        string id = new('a', 64);
        await using var server = await Server.Start([], _data.Folder);
        var tariffs = server.Clients.Get<TariffService.TariffServiceClient>();
        async Task Get() => await tariffs.GetTariffAsync(new GetTariffRequest { TariffId = id });
        await Probes.Refused(StatusCode.NotFound, id, Get);

        // A link to itself makes every call on the path fail, even for root.
        Directory.CreateSymbolicLink(Blob("tariffs"), "tariffs");
        await Probes.Refused(StatusCode.Unavailable, "the blob store", Get);
        var store = new FolderBlobStore(Blob(""), TimeSpan.FromMinutes(1));
        await Assert.ThrowsAsync<OutageException>(() => store.ExistsAsync(BlobKeys.Tariff(id), default));

        File.Delete(Blob("tariffs"));
        Directory.Delete(Blob("incoming"), recursive: true);
        await Probes.Refused(StatusCode.Unavailable, "the blob store", Get);
    }

    [Fact]
    public async Task A_full_or_read_only_disk_says_so_shows_in_readiness_and_lists_no_failed_upload()
    {
        string[] ownMounts = [Repo.Tool("unshare"), "--map-root-user", "--mount"];
        Assert.SkipUnless(Repo.Run([.. ownMounts, "true"]).Code == 0, "this user may not make a mount namespace");
        Directory.CreateDirectory(Blob(""));
        string serve = string.Join(' ', Repo.CliCommand("serve", "--port", "0", "--data", _data.Folder));
        string script = $"mount -t tmpfs -o size=1m none {Blob("")} && exec {serve}";
        using var server = Running.Start([.. ownMounts, "sh", "-c", script], [$"{Setting.StoreSeconds}=2"]);
        server.DiscardLog();
        var clients = new Clients(await server.NextAddress());
        string http = await server.NextAddress();
        string[] inside = ["nsenter", "--target", $"{server.Id}", "--user", "--mount", "--preserve-credentials"];

        Repo.Run([.. inside, "sh", "-c", $"cat /dev/zero >{Blob("ballast")}"]);
        await Probes.Refused(StatusCode.ResourceExhausted, "the blob store is full", () => clients.Upload(Book));
        await Probes.UntilReadiness(http, "Degraded");
        Assert.Empty((await clients.Portfolios.ListPortfoliosAsync(new())).Portfolios);

        Repo.Run([.. inside, "rm", Blob("ballast")]).Succeeded();
        await Probes.UntilReadiness(http, "Healthy");
        await clients.Upload(Book);

        // The remount is refused for the instant in which a trial write is open.
        string[] remount = [.. inside, "mount", "-o", "remount,bind,ro", Blob("")];
        await Repo.Until(() => Repo.Run(remount).Code == 0, "the disk is read-only", seconds: 10);
        await Probes.Refused(StatusCode.Unavailable, "read-only", () => clients.Upload(Books.Synthetic(9)));
        await Probes.UntilReadiness(http, "Degraded");
        Assert.Single((await clients.Portfolios.ListPortfoliosAsync(new())).Portfolios);
    }

    private static Ran Verify(string folder) => Repo.Cli("verify", "--data", folder);

    private static void FlipOneBit(string path)
    {
        byte[] content = File.ReadAllBytes(path);
        content[content.Length / 2] ^= 1;
        File.WriteAllBytes(path, content);
    }

    private string Blob(string key) => _data[$"blobs/{key}"];
}
