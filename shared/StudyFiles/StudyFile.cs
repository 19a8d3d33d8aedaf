using System.Text;
using Google.Protobuf.Collections;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A study file: the study's message, and the files that it names.</summary>
public sealed class StudyFile
{
    private const int LargestFile = 16 << 20;

    private readonly YamlNode _document;
    private readonly FileSource _source;

    private StudyFile(
        string text,
        FileDigest digest,
        FileSource source,
        Limits limits,
        string? portfolioId,
        string? offersId = null
    )
    {
        _document = YamlReader.Read(text, limits);
        _source = source;
        Digest = digest;
        Doubts = [.. UnsettledDoubts.In(text)];
        Spec = (StudySpec)YamlBinder.Bind(_document, StudySpec.Descriptor, "");
        if (Spec.Name.Length == 0)
            Spec.Name = Path.GetFileNameWithoutExtension(digest.Name);
        if (Spec.Portfolio is { Policies: null, Claims: null })
            throw Fault("portfolio", "give policies, claims or both");

        StoredPortfolioId = portfolioId;
        var tablesToUpload = portfolioId is null ? Spec.Portfolio : null;
        if (tablesToUpload?.Policies is { } policies)
            Policies = FindTable("portfolio.policies.file", policies.File, policies.Files);
        if (tablesToUpload?.Policies?.Join is { } join)
            Joined = FindTable("portfolio.policies.join.file", join.File, join.Files);
        if (tablesToUpload?.Claims is { } claims)
            Claims = FindTable("portfolio.claims.file", claims.File, claims.Files);

        if (offersId is not null)
            Spec.Demand?.OffersId = offersId;
        bool usesStoredOffers = portfolioId is not null && Spec.Demand is { OffersId.Length: > 0 };
        if (Spec.Demand is { File.Length: > 0 } demand && !usesStoredOffers)
            Offers = Find("demand.file", [demand.File]);
        foreach (var attachment in Attachment.All)
        {
            if (attachment.FileNamedBy(Spec) is { Length: > 0 } name)
                Attachments.Add((attachment, FindAttachment(attachment, name)));
        }
    }

    /// <summary>The study as it is written, before any file is read into it.</summary>
    public StudySpec Spec { get; }

    /// <summary>The files of the policies table; none if the study has no such table.</summary>
    public IReadOnlyList<SourceFile> Policies { get; } = [];

    /// <summary>The files of the table that is joined to the policies; mostly none.</summary>
    public IReadOnlyList<SourceFile> Joined { get; } = [];

    /// <summary>The files of the claims table; none if the study has no such table.</summary>
    public IReadOnlyList<SourceFile> Claims { get; } = [];

    /// <summary>The files of the table of offers; none if the study has none to upload.</summary>
    public IReadOnlyList<SourceFile> Offers { get; } = [];

    /// <summary>Every file that the study names, the small ones too.</summary>
    public IEnumerable<SourceFile> Files => [.. Policies, .. Joined, .. Claims, .. Offers, .. SmallFiles];

    /// <summary>The files that are read into the study, such as a rate book.</summary>
    public IEnumerable<SourceFile> SmallFiles => Attachments.Select(attached => attached.File);

    /// <summary>The portfolio on the server that stands in for the tables; null if they are to be uploaded.</summary>
    public string? StoredPortfolioId { get; }

    /// <summary>Of the study file itself.</summary>
    internal FileDigest Digest { get; }

    /// <summary>The grave doubts of its draft that nobody has settled.</summary>
    internal IReadOnlyList<Warning> Doubts { get; }

    internal List<(Attachment Kind, SourceFile File)> Attachments { get; } = [];

    /// <summary>Reads a study file from disk. Its paths are relative to it.</summary>
    /// <exception cref="InputException">The file is no valid study, or one that it names is missing.</exception>
    public static StudyFile Load(string path, Limits limits)
    {
        long size = new FileInfo(Existing(path)).Length;
        try
        {
            RequireSize(size);
            byte[] content = File.ReadAllBytes(path);
            var digest = FileDigest.Of(Path.GetFileName(path), content);
            var beside = new DiskFiles(Path.GetDirectoryName(path) ?? "");
            return new StudyFile(TextFile.Decode(content), digest, beside, limits, portfolioId: null).Checked();
        }
        catch (Exception error) when (error is StudyFileException or InputException)
        {
            throw new InputException("", $"{path}: {error.Message}");
        }
    }

    /// <summary>Reads a study file from its text. It can name only what <paramref name="files"/> holds.</summary>
    /// <param name="name">The study file's own name, which titles a study that has no <c>name</c>.</param>
    /// <param name="portfolioId">
    /// A stored portfolio to run on, so that the tables' files are not looked for. The caller must see that the text's
    /// <c>portfolio</c> is the one that it was uploaded with, since a server only records that section.
    /// </param>
    /// <param name="offersId">With it, the stored offers that stand in for <c>demand.file</c> likewise.</param>
    /// <exception cref="StudyFileException">The text is no valid study, or a file that it names is missing.</exception>
    public static StudyFile Parse(
        string text,
        string name,
        FileSource files,
        Limits limits,
        string? portfolioId = null,
        string? offersId = null
    )
    {
        byte[] content = Encoding.UTF8.GetBytes(text);
        RequireSize(content.Length);
        return new StudyFile(
            text.TrimStart('\uFEFF'),
            FileDigest.Of(name, content),
            files,
            limits,
            portfolioId,
            offersId
        );
    }

    /// <returns>The path, if it names a file.</returns>
    /// <exception cref="InputException">It does not.</exception>
    public static string Existing(string path)
    {
        Require.That(!Directory.Exists(path), "", $"{path} is a folder, not a file");
        Require.That(File.Exists(path), "", $"there is no file {path}");
        return path;
    }

    /// <summary>Opens a table that a spreadsheet may have open too.</summary>
    public static FileStream Open(string path) =>
        new(Existing(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    /// <summary>Refuses the settings that no data could make right, such as <c>expenses: 15</c>.</summary>
    /// <returns>This file.</returns>
    /// <exception cref="StudyFileException">It names the key and its line.</exception>
    public StudyFile Checked()
    {
        try
        {
            SettingChecks.Run(Spec);
            return this;
        }
        catch (InputException error)
        {
            throw Fault(error.Field, error.Reason);
        }
    }

    /// <summary>
    /// The line that a later error most likely concerns, such as a server's refusal or a step's failure.
    /// </summary>
    /// <param name="field">
    /// The path of the field at fault. If it is empty, the one that opens the message is tried.
    /// </param>
    /// <returns>
    /// The line of that field, else of a column that the message quotes, else of the file that it names; else null.
    /// A column is looked for within the field first, and then in the table that the message names.
    /// </returns>
    public int? LineAtFault(string field, string message) =>
        new FaultLocator(_document, Spec.Portfolio?.Claims?.File).LineOf(field, message);

    private static void RequireSize(long bytes)
    {
        if (bytes > LargestFile)
            throw new StudyFileException(null, $"a study file can be at most {LargestFile >> 20} MB");
    }

    private StudyFileException Fault(string key, string reason) =>
        new(YamlLines.OfPath(_document, key), $"{key}: {reason}") { Key = key };

    /// <summary>The files of a table, whose <c>file</c> is one name or a list.</summary>
    private SourceFile[] FindTable(string key, string single, RepeatedField<string> several)
    {
        if (single.Length > 0 && several.Count > 0)
            throw Fault(key, "give file or files, not both");
        var files = Find(key, several.Count > 0 ? several : [single]);

        var repeated = files.CountBy(file => Path.GetFullPath(file.Name)).FirstOrDefault(count => count.Value > 1);
        if (repeated.Key is not null)
            throw Fault(key, $"{Path.GetFileName(repeated.Key)} is named twice, so its rows would count twice");
        return files;
    }

    private SourceFile FindAttachment(Attachment attachment, string name)
    {
        if (attachment.FileInFolder is { } inside && _source.IsFolder(name))
            name = $"{name.TrimEnd('/', '\\')}/{inside}";
        var files = Find(attachment.Key, [name]);
        if (files.Length > 1)
            throw Fault(attachment.Key, $"must be one file, but {name} matches {files.Length}");
        return files[0];
    }

    private SourceFile[] Find(string key, IReadOnlyList<string> names)
    {
        if (names.Contains(""))
            throw Fault(key, "is needed");
        if (names.Any(name => name.Contains('\0')))
            throw Fault(key, "is not a valid file name");
        try
        {
            return [.. names.SelectMany(_source.Find)];
        }
        catch (InputException error)
        {
            throw Fault(key, error.Message);
        }
    }
}
