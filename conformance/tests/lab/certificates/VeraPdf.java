// Prints each file's name with "compliant", or with the rules of PDF/A-3b that it breaks.
// The jar that holds veraPDF has no command for it.

import java.io.File;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;

public class VeraPdf {
    public static void main(String[] names) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String name : names) {
            try (var parser = foundry.createParser(new File(name), PDFAFlavour.PDFA_3_B)) {
                var result = foundry.createValidator(PDFAFlavour.PDFA_3_B, false).validate(parser);
                Object outcome = result.isCompliant() ? "compliant" : result.getFailedChecks();
                System.out.println(name + "\t" + outcome);
            }
        }
    }
}
